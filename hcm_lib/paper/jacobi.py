"""The paper's algorithm to the letter: 3 × 3 dyadics, N × M subsets, and Jacobi's iteration.

The library needs neither azimuths nor this iteration, so the paper's statements about them are tested here.
Each function takes one composite, whose axes follow `Gaussian3D`, or `Gaussian2D` for whole spheroids.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import elliprd

import hcm_lib as hcm

Array = NDArray[Any]
IDENTITY = np.eye(3)
ALONG_Z = IDENTITY[2:]
MOST_STEPS = 200

# The tanh-sinh rule on (0, 1). Its nodes crowd towards both ends, where a slender shape's integrand peaks.
_T = np.linspace(-3.25, 3.25, 209)
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_T)))
_WEIGHTS = (_T[1] - _T[0]) * np.pi * np.cosh(_T) * _NODES * _NODES[::-1]


def distance(old: Array, new: Array) -> Array:
    """The paper's δ between dyadics: the size of the change over the size of the new one."""
    return np.linalg.norm(new - old, np.inf, (-2, -1)) / np.linalg.norm(new, np.inf, (-2, -1))


def iterates(
    particles: hcm.Particles, host: complex, n: int = 60, m: int = 8, start: Array | None = None
) -> Iterator[Array]:
    """The starting dyadic, by default the paper's mean by volume, and then each iterate, without end."""
    eps, fraction = particles.eps, particles.fraction
    axes = _axes(particles.orientation, particles.shape, n, m)
    depolarization = _depolarization_2d if _is_planar(particles.orientation) else _depolarization_3d
    medium = (fraction * eps + (1 - fraction) * host) * IDENTITY + 0j if start is None else start
    while True:
        yield medium
        in_a = fraction * _fields(eps, depolarization(particles.shape, axes, medium), medium).mean(axis=0)
        in_b = (1 - fraction) * _fields(host, depolarization(hcm.Sphere(), ALONG_Z, medium), medium)[0]
        medium = (eps * in_a + host * in_b) @ np.linalg.inv(in_a + in_b)


def bruggeman(
    particles: hcm.Particles,
    host: complex,
    n: int = 60,
    m: int = 8,
    start: Array | None = None,
    tolerance: float = 1e-8,
) -> Array:
    """The first iterate that moves by less than `tolerance`, or NaN if none of `MOST_STEPS` does."""
    for old, new in islice(pairwise(iterates(particles, host, n, m, start)), MOST_STEPS):
        if distance(old, new) < tolerance:
            return new
    return np.full((3, 3), complex(np.nan, np.nan))


def maxwell_garnett(particles: hcm.Particles, host: complex, n: int = 60, m: int = 8) -> Array:
    """The paper's sum, with one Lorentz correction for each subset."""
    axes, medium = _axes(particles.orientation, particles.shape, n, m), host * IDENTITY
    fields = _fields(particles.eps, _depolarization_3d(particles.shape, axes, medium), medium)
    shares = particles.fraction / len(axes) * (particles.eps - host) * fields
    return medium + (shares @ np.linalg.inv(IDENTITY - shares / (3 * host))).sum(axis=0)


def _is_planar(orientation: Any) -> bool:
    return isinstance(orientation, hcm.Gaussian2D)


def _axes(orientation: Any, shape: Any, n: int, m: int) -> Array:
    """The unit axis of each subset. In 2D there is one azimuth, φ = 0."""
    azimuths = np.zeros(1) if _is_planar(orientation) else 2 * np.pi * (np.arange(m) + 0.5) / m
    polar = _polar_angles(orientation, isinstance(shape, hcm.Hemispheroid), n)
    theta, phi = (angle.ravel() for angle in np.meshgrid(polar, azimuths))
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)


@lru_cache(maxsize=1024)
def _polar_angles(orientation: Any, is_hemispheroid: bool, n: int) -> Array:
    """Finding these costs more than all the steps, and a shape sets nothing but their range."""
    return orientation.subset_angles(n, hcm.Hemispheroid(1) if is_hemispheroid else hcm.Sphere())


def _fields(eps: complex, depolarization: Array, medium: Array) -> Array:
    """P = [I + N·(εI − medium)]⁻¹ for each subset."""
    return np.linalg.inv(IDENTITY + depolarization @ (eps * IDENTITY - medium))


def _depolarization_3d(shape: Any, axes: Array, medium: Array) -> Array:
    """The paper's N = γ L(d)·ε⁻¹. L_t comes from its integral: the closed forms are 0/0 for a sphere."""
    gamma, (bottom, top, field_point) = medium[2, 2] / medium[0, 0], shape.cuts
    reach = np.array([[bottom], [top]]) - field_point
    height = reach * _NODES
    radius_squared = shape.alpha**2 * (1 - (field_point + height) ** 2)
    distance_squared = gamma * radius_squared + height**2
    integrand = radius_squared / (distance_squared * np.sqrt(distance_squared))
    factor = gamma / 4 * (abs(reach) * _WEIGHTS * integrand).sum()
    dyads = axes[:, :, None] * axes[:, None]
    return (factor * IDENTITY + (1 - 3 * factor) * dyads) @ np.linalg.inv(medium)


def _depolarization_2d(shape: Any, axes: Array, medium: Array) -> Array:
    """The paper's double integral for a spheroid, which is Carlson's R_D on the axes of U⁻¹·ε·U⁻¹."""
    if shape.cuts[:2] != (-1, 1):
        raise ValueError(f"in 2D the paper treats whole spheroids alone; got {shape!r}")
    inverse_u = np.linalg.inv(shape.alpha * IDENTITY + (1 - shape.alpha) * axes[:, :, None] * axes[:, None])
    # Turned into the right half-plane, a metal keeps every root on its principal branch.
    phases = np.angle(medium.diagonal())
    turn = np.exp(0.5j * (phases.min() + phases.max()))
    values, vectors = np.linalg.eig(inverse_u @ (medium / turn) @ inverse_u)
    carlson = elliprd(1 / np.roll(values, 1, axis=1), 1 / np.roll(values, 2, axis=1), 1 / values)
    principal = carlson / (3 * turn * values * np.sqrt(values).prod(axis=1, keepdims=True))
    return inverse_u @ (vectors * principal[:, None]) @ np.linalg.inv(vectors) @ inverse_u
