"""Depolarization dyadics N = iωD, in the particle's frame: its axis is direction 3.

Every medium here has its phases within the right half-plane, which keeps each root on its principal
branch. N scales as 1/ε, so a passive medium can always be turned that way.
"""

from typing import NamedTuple

import numpy as np
import scipy

from .arrays import Array, log, sqrt
from .quadrature import chebyshev_nodes
from .shapes import Body


class Mirrored(NamedTuple):
    """A symmetric dyadic whose entries 12 and 23 vanish."""

    e11: Array
    e22: Array
    e33: Array
    e13: Array


def transverse_factor(body: Body, gamma: Array) -> Array:
    """γL_t, for a particle along the axis of a uniaxial medium: N_t = γL_t/ε_t, N_z = (1 − 2γL_t)/ε_z.

    With g = γα² and Q = g(1 − z²) + (z − z₀)², γL_t = −(g/2) ∂/∂g ∫ dz/√Q. The integral equals
    2 artanh(x√(1 − g))/√(1 − g), where x is the height over the sum of √Q at both ends. So one closed
    form serves all three shapes, and only g = 1 needs a series.
    """
    g = gamma * body.alpha**2
    if body.is_whole():
        return g * _artanh_slope(1 - g, g)
    rim_low, rim_high = 1 - body.bottom**2, 1 - body.top**2
    below, above = body.centre - body.bottom, body.top - body.centre
    low, high = sqrt(g * rim_low + below**2), sqrt(g * rim_high + above**2)
    product, inverse_sum = low * high, 1 / (low + high)
    x = (below + above) * inverse_sum
    # 1 − (1 − g)x², arranged so that needles lose no digits.
    excess = rim_low * above**2 + rim_high * below**2 + g * (rim_low * rim_high)
    complement = 2 * g * (1 - body.bottom * body.top + excess / (product + below * above)) * inverse_sum**2
    rims = (rim_low * high + rim_high * low) * inverse_sum / (2 * product * complement)
    return g * x * (rims + x**2 * _artanh_slope((1 - g) * x**2, complement))


def _artanh_slope(y: Array, complement: Array) -> Array:
    """The derivative of artanh(√y)/√y, given y and 1 − y."""
    is_small = np.abs(y) < 0.02
    small, slope = y[is_small], np.empty_like(y)
    if small.size < y.size:
        y = np.where(is_small, 0.5, y)
        root, inverse = sqrt(y), 1 / complement
        slope = (inverse - log((1 + root) ** 2 * inverse) / (2 * root)) / (2 * y)
    if small.size:
        slope[is_small] = np.polyval([k / (2 * k + 1) for k in range(9, 0, -1)], small)
    return slope


def tilted_spheroid(alpha: Array, medium: Mirrored) -> Mirrored:
    """N of a whole spheroid: stretch it to a sphere, and work in the medium's principal axes."""
    b11, b22, b33, b13 = medium.e11 / alpha**2, medium.e22 / alpha**2, medium.e33, medium.e13 / alpha
    half_difference = (b11 - b33) / 2
    half_gap = sqrt(half_difference**2 + b13**2)
    # Equal eigenvalues are moved slightly apart, which turns their divided difference into a central one.
    least = 1e-6 * (b11 + b33)
    is_double = np.abs(half_gap) < np.abs(least)
    half_gap = np.where(is_double, least, half_gap)
    half_gap = np.where((half_gap * half_difference.conj()).real < 0, -half_gap, half_gap)
    shift = np.where(is_double, half_gap - half_difference, b13**2 / (half_gap + half_difference))
    first, third = b11 + shift, b33 - shift
    n_first, n22, n_third = sphere(np.array(np.broadcast_arrays(first, b22, third)))
    slope = (n_first - n_third) / (2 * half_gap)
    n11, n33 = n_first - shift * slope, n_third + shift * slope
    return Mirrored(n11 / alpha**2, n22 / alpha**2, n33, b13 * slope / alpha)


def sphere(principal: Array) -> Array:
    """A sphere's three principal values of N, from the medium's: Carlson's R_D of their reciprocals.

    A few points go to SciPy's elliprd. For many, the three integrals share one run of Carlson's
    duplication, at a fraction of its cost.
    """
    x = 1 / principal
    roots = sqrt(x)
    prefactor = x * roots[0] * roots[1] * roots[2]
    if x.size < 100 and (x.real > 0).all():  # too few to repay the calls below
        return prefactor * scipy.special.elliprd(x[[1, 2, 0]], x[[2, 0, 1]], x) / 3
    total, scale = 0 * x, 1.0
    # Each step keeps the differences of x while its mean grows. The series errs by their ratio to the 6th.
    spread = 50 * np.abs(x - x[0]).max(axis=0)
    for _ in range(30):
        x = x + (roots[0] * (roots[1] + roots[2]) + roots[1] * roots[2])
        total += scale / (roots * x)
        scale *= 2
        if not (spread > np.abs(x[0])).any():
            break
        roots = sqrt(x)
    mean = (x.sum(axis=0) + 2 * x) / 5
    reciprocal = 1 / mean
    z, pair = 1 - x * reciprocal, (1 - x[[1, 2, 0]] * reciprocal) * (1 - x[[2, 0, 1]] * reciprocal)
    z2 = z * z
    e2, e3, e4, e5 = pair - 6 * z2, (3 * pair - 8 * z2) * z, 3 * (pair - z2) * z2, pair * z2 * z
    series = 1 + e2 * (9 / 88 * e2 - 9 / 52 * e3 - 3 / 14) + e3 / 6 - 3 / 22 * e4 + 3 / 26 * e5
    return prefactor * (total + scale / 3 * series * reciprocal / sqrt(mean))


def tilted_body(weights: Array, medium: Mirrored) -> Mirrored:
    """N of any body of revolution from its `direction_weights`; the mean around the axis is analytic."""
    sin2 = chebyshev_nodes(len(weights))[:, None]
    cos2, mixed = 1 - sin2, np.sqrt(sin2 * (1 - sin2))
    axial = medium.e33 * cos2
    even, odd = medium.e11 * sin2 + axial, medium.e13 * (2 * mixed)
    # The roots of q·ε·q on either side of the axis, in the mirror plane.
    ahead, behind = sqrt(even + odd), sqrt(even - odd)
    across = sqrt(4 * (medium.e22 * sin2 + axial) - (behind - ahead) ** 2)
    weighted = weights[:, None] / across
    over_product = weighted / (ahead * behind)
    plain = over_product * (ahead + behind)
    sideways = (weighted * (4 * sin2) / (across + ahead + behind)).sum(axis=0)
    skew = (over_product * (behind - ahead) * mixed).sum(axis=0)
    return Mirrored((plain * sin2).sum(axis=0) - sideways, sideways, (plain * cos2).sum(axis=0), skew)


def skew_body(body: Body, weights: Array | None, medium: Array) -> Array:
    """N in a medium of shape (..., points, 3, 3) with no mirror plane through the particle's axis."""
    if weights is None:
        radii = np.stack([body.alpha, body.alpha, np.ones_like(body.alpha)], axis=-1)
        stretch = radii[:, :, None] * radii[:, None, :]
        values, vectors = np.linalg.eig(medium / stretch)
        principal = sphere(values.T).T
        return (vectors * principal[..., None, :]) @ np.linalg.inv(vectors) / stretch
    azimuth = np.linspace(0, 2 * np.pi, 2 * len(weights), endpoint=False)
    total = np.zeros(medium.shape, complex)
    for sin2, weight in zip(chebyshev_nodes(len(weights))[:, 0], weights, strict=True):
        q = np.sqrt([[sin2], [sin2], [1 - sin2]]) * [np.cos(azimuth), np.sin(azimuth), np.ones_like(azimuth)]
        dyads = (q[:, None] * q).reshape(9, -1)
        ring = (1 / (medium.reshape(-1, 9) @ dyads)) @ dyads.T / azimuth.size
        total += weight[:, None, None] * ring.reshape(medium.shape)
    return total
