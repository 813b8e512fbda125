"""Quadrature rules over a polar angle, in the variable x = sin²(angle)."""

from collections.abc import Callable
from functools import cache

import numpy as np
import scipy  # its parts load on first use

from .arrays import Array


@cache
def gauss(order: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights on [0, 1]."""
    nodes, weights = scipy.special.roots_legendre(order)
    return (nodes + 1) / 2, weights / 2


def chebyshev_nodes(order: int) -> Array:
    """Chebyshev nodes on [0, 1], as a column."""
    return np.sin((np.arange(order)[:, None] + 0.5) * np.pi / (2 * order)) ** 2


def chebyshev_weights(x: Array, weights: Array, order: int) -> Array:
    """Condense a fine rule on [0, 1] to weights at `chebyshev_nodes`, exact below degree `order`.

    Our integrands are smooth in x however sharp the distribution is, so a few nodes serve any
    distribution of axes, and any shape.
    """
    if x.shape[1] == 1 and len(x) < weights.shape[1]:  # shared nodes make this one linear map
        return chebyshev_weights(x, np.eye(len(x)), order) @ weights
    twice_argument = 2 - 4 * x
    previous, current = np.broadcast_arrays(weights * (1 - 2 * x), weights)
    moments = []
    for _ in range(order):
        moments.append(current.sum(axis=0))
        previous, current = current, twice_argument * current - previous
    return scipy.fft.dct(np.array(moments), type=3, axis=0) / order


def upper_limit(density: Callable[..., Array], mass: Array, start: Array, stop: Array, *args: Array) -> Array:
    """Find where, between `start` and `stop`, the integral of a smooth density reaches `mass`."""
    from scipy.optimize.elementwise import find_root

    nodes, weights = gauss(32)

    def excess(limit: Array, start: Array, mass: Array, *args: Array) -> Array:
        width = limit - start
        values = density(start[..., None] + width[..., None] * nodes, *(arg[..., None] for arg in args))
        return width * (values @ weights) - mass

    found = find_root(excess, (start, stop), args=(start, mass, *args), tolerances={"xrtol": 1e-14})
    # Rounding can put a root that lies on `stop` just outside the bracket.
    return np.where(found.success, found.x, stop)


def resolving_panels(density: Callable[[Array], Array], stop: float) -> tuple[Array, Array]:
    """Split [0, stop] until 8 Gauss nodes resolve `density` on each panel. Return starts and widths."""
    nodes, weights = gauss(8)
    # The check rule (Lobatto, 7 nodes) all but touches a panel's ends, where a jump could otherwise hide.
    legendre = np.polynomial.Legendre.basis(6, domain=[0, 1])
    check_nodes = np.concatenate([[1e-9], legendre.deriv().roots().real, [1 - 1e-9]])
    check_weights = 1 / (42 * legendre(check_nodes.round(14)) ** 2)
    check_weights[[0, -1]] = 1 / 42
    edges = stop * np.concatenate([[0], np.geomspace(1e-9, 1e-3, 20), np.arange(2, 1025) / 1024])
    start, width = edges[:-1], np.diff(edges)
    settled, settled_mass = [], 0.0
    while 0 < start.size < 500_000:
        mass = width * (density(start[:, None] + width[:, None] * nodes) @ weights)
        check = width * (density(start[:, None] + width[:, None] * check_nodes) @ check_weights)
        is_rough = np.abs(mass - check) > 1e-13 * (settled_mass + mass.sum())
        if (width[is_rough] < 1e-40).any():
            break
        settled.append(np.array([start, width])[:, ~is_rough])
        settled_mass += mass[~is_rough].sum()
        start, half = start[is_rough], width[is_rough] / 2
        start, width = np.concatenate([start, start + half]), np.concatenate([half, half])
    if start.size:
        raise ValueError(
            f"pdf is too rough or too singular near θ = {start[0]:.4g}; it must be piecewise smooth and "
            "integrable. For a histogram or a list of angles, use MeasuredAngles"
        )
    panels = np.concatenate(settled, axis=1)
    start, width = panels[:, np.argsort(panels[0])]
    return start, width
