"""Bookkeeping for sweeps. A last axis of length 1 stands for a value that all points share."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Tree = TypeVar("Tree")


def map_numbers(function: Callable[[Any], Any], tree: Tree) -> Tree:
    """Apply `function` to each float, complex or array in nested named tuples. Options pass through."""
    node: Any = tree
    if isinstance(node, tuple):
        make: Any = getattr(node, "_make", tuple)
        return make([map_numbers(function, item) for item in node])
    return function(node) if isinstance(node, float | complex) or hasattr(node, "ndim") else node


def take(tree: Tree, points: Array) -> Tree:
    """Select some points from every array in `tree`."""
    return map_numbers(lambda array: array if array.shape[-1] == 1 else array.take(points, axis=-1), tree)


def per_distinct(function: Callable[..., Array], *parameters: Array, batch: int) -> Array:
    """Evaluate a costly `function` once for each run of equal parameters, `batch` runs at a time."""
    table = np.array(np.broadcast_arrays(*parameters))
    if table.shape[1] == 1:
        return function(*table)
    # Sorting on the first parameter gathers a grid's repeats, far faster than np.unique(axis=1) does.
    order = np.argsort(table[0])
    table = table[:, order]
    is_new = np.append(True, (table[:, 1:] != table[:, :-1]).any(axis=0))
    table = table[:, is_new]
    position = np.empty_like(order)
    position[order] = np.cumsum(is_new) - 1
    parts = [function(*table[:, start : start + batch]) for start in range(0, table.shape[1], batch)]
    return np.concatenate(parts, axis=-1).take(position, axis=-1)


def sqrt(z: Array) -> Array:
    """The principal complex root, from real operations, which NumPy vectorizes better."""
    if z.size < 400:  # too few to repay the extra calls
        return np.sqrt(z)
    larger = np.sqrt(0.5 * (np.abs(z) + np.abs(z.real)))
    smaller = 0.5 * np.abs(z.imag) / np.maximum(larger, 1e-300)
    is_right = z.real >= 0
    root = np.empty(z.shape, complex)
    root.real = np.where(is_right, larger, smaller)
    root.imag = np.copysign(np.where(is_right, smaller, larger), z.imag)
    return root


def log(z: Array) -> Array:
    """The principal complex logarithm, likewise."""
    return np.log(np.abs(z)) + 1j * np.angle(z)
