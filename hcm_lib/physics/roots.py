"""Root finding for many small complex systems at once. No point's path depends on another's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Array

# A residual maps unknowns (size, n), and the indices of those n points, to errors (size, n).
Residual = Callable[[Array, Array], Array]


class Root(NamedTuple):
    """Unknowns, NaN where none were found, and what is known of them."""

    value: Array
    inverse_jacobian: Array  # with respect to relative changes; NaN where it is yet to be measured
    steps: Array
    residual: Array

    @classmethod
    def guess(cls, value: Array) -> "Root":
        size, count = value.shape
        unknown = np.full((size, size, count), np.nan, complex)
        return cls(value.copy(), unknown, np.zeros(count, np.int32), np.full(count, np.nan))

    def at(self, points: Array) -> "Root":
        return Root(*(array.take(points, axis=-1) for array in self))

    def put(self, points: Array, other: "Root") -> None:
        for mine, theirs in zip(self, other, strict=True):
            mine[..., points] = theirs


def _inverse_jacobian(residual: Residual, value: Array, error: Array, points: Array) -> Array:
    size, nudge = len(value), 1e-6
    nudged = value[:, None] * (1 + nudge * np.eye(size)[:, :, None])
    errors = residual(nudged.reshape(size, -1), np.tile(points, size)).reshape(nudged.shape)
    # Gauss–Jordan elimination across all points: LAPACK's call overhead would dominate, and it raises.
    matrix = (errors - error[:, None]) / nudge
    for row in range(size):
        pivot, column = 1 / matrix[row, row], matrix[:, row].copy()
        column[row], matrix[:, row], matrix[row, row] = 0, 0, 1
        matrix[row] *= pivot
        matrix -= column[:, None] * matrix[row]
    return matrix


def newton(residual: Residual, start: Root, points: Array, limit: int, tolerance: float = 1e-10) -> Root:
    """Newton's method in the logarithm of the unknowns, with Broyden's updates while they work."""
    root = Root(np.full_like(start.value, np.nan), *(array.copy() for array in start[1:]))
    active = np.flatnonzero(np.isfinite(start.value).all(axis=0))
    value, inverse = start.value.take(active, axis=-1), start.inverse_jacobian.take(active, axis=-1)
    error = residual(value, points[active]) if active.size else value
    for _ in range(limit if active.size else 0):
        stale = np.flatnonzero(np.isnan(inverse[0, 0]))
        if stale.size:
            inverse[..., stale] = _inverse_jacobian(
                residual, value[:, stale], error[:, stale], points[active[stale]]
            )
        step = -(inverse * error).sum(axis=1)
        length, size = np.abs(step).max(axis=0), np.abs(error).max(axis=0)
        step *= 1 / np.maximum(length, 1)
        value = value * (2 + step) / (2 - step)  # exp(step), to second order
        root.steps[active] += 1
        if not (length >= tolerance).all():
            done, going = np.flatnonzero(length < tolerance), np.flatnonzero(length >= tolerance)
            finished = active[done]
            root.value[:, finished], root.residual[finished] = value[:, done], size[done]
            root.inverse_jacobian[..., finished] = inverse[..., done]
            if not going.size:
                break
            active, value, inverse, error, step, size = (
                array.take(going, axis=-1) for array in (active, value, inverse, error, step, size)
            )
        previous, error = error, residual(value, points[active])
        predicted = (inverse * (error - previous)).sum(axis=1)
        row = (step.conj()[:, None] * inverse).sum(axis=0) / (step.conj() * predicted).sum(axis=0)
        inverse += (step - predicted)[:, None] * row
        inverse[0, 0, np.abs(error).max(axis=0) > 0.1 * size] = np.nan
    return root


def in_right_half_plane(value: Array) -> Array:
    """Which points have every unknown there. NaN counts as outside."""
    return np.asarray((value.real > 0).all(axis=0))


def follow(residual_at: Callable[[Array], Residual], size: int, points: Array, count: int) -> Root:
    """Follow the root of `residual_at(t)` through the right half-plane, from 1 at t = 0 to t = 1.

    `t` holds one value for each of `count` points, of which only `points` are followed.
    """
    root = Root.guess(np.ones((size, points.size), complex))
    reached, stride = np.zeros(points.size), np.full(points.size, 0.25)
    slope = np.zeros_like(root.value)
    t = np.zeros(count)
    for _ in range(200):
        active = np.flatnonzero((reached < 1) & (stride > 1e-10))
        if not active.size:
            break
        t[points[active]] = target = np.minimum(reached[active] + stride[active], 1)
        advance = target - reached[active]
        start = Root.guess(root.value[:, active] * np.exp(slope[:, active] * advance))
        trial = newton(residual_at(t), start, points[active], limit=10)
        root.steps[active] += trial.steps
        is_good = in_right_half_plane(trial.value)
        stride[active] = advance * np.where(is_good, 2, 0.3)
        good, trial = active[is_good], trial.at(np.flatnonzero(is_good))
        slope[:, good] = np.log(trial.value / root.value[:, good]) / advance[is_good]
        reached[good] = target[is_good]
        root.put(good, trial._replace(steps=root.steps[good]))
    root.value[:, reached < 1] = np.nan
    return root
