"""What the paper's words mean in numbers, and how a statement gets its verdict.

A criterion belongs to a wording, not to a statement: the same words meet the same test wherever they stand.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf

import numpy as np
import xarray as xr

#: The relative tolerance to which the paper converges its results. Smaller differences are ties.
TIE = 1e-4


@dataclass(frozen=True)
class Criterion:
    """The closed intervals in which all measured values must lie for a statement to hold, or hold loosely."""

    words: str
    holds: tuple[float, float]
    loosely: tuple[float, float]
    percent: bool = True

    def verdict(self, low: float, high: float) -> str:
        for verdict, (start, end) in (("holds", self.holds), ("holds loosely", self.loosely)):
            if start <= low and high <= end:
                return verdict
        return "does not hold"

    def span(self, low: float, high: float) -> str:
        """An interval as text."""
        scale, unit = (100, " %") if self.percent else (1, "")
        start, end = (f"{round(scale * value, 5) + 0.0:.3g}" for value in (low, high))
        if low == -inf or high == inf:
            return f"≥ {start}{unit}" if high == inf else f"≤ {end}{unit}"
        return f"{start}{unit}" if start == end else f"{start} to {end}{unit}"


EQUAL = Criterion("equal, constant, isotropic, in close agreement", (-inf, 0.01), (-inf, 0.05))
NEAR = Criterion("modest differences", (-inf, 0.05), (-inf, 0.1))
ORDERED = Criterion("rises, falls, is greatest, is always smaller", (-inf, TIE), (-inf, 0.01))
CONVERGED = Criterion("meets the tolerance", (-inf, TIE), (-inf, 10 * TIE))
SIDE = Criterion("is above 1, is below 1", (TIE, inf), (-TIE, inf))
GENERALLY = Criterion("generally", (0.9, inf), (0.5, inf))
MUCH = Criterion("over much of the range", (0.5, inf), (0.25, inf))
SIMILAR = Criterion("qualitatively similar", (0.9, inf), (0.7, inf), percent=False)
ABOUT_0_3 = Criterion("at about 0.3", (0.25, 0.35), (0.2, 0.4), percent=False)
# A comparison holds loosely if it has the direction right and the size wrong.
HIGHER = Criterion("higher", (1.01, inf), (1, inf), percent=False)
SLIGHTLY = Criterion("slightly or a little higher", (1, 1.25), (1, inf), percent=False)
RATHER = Criterion("rather or somewhat higher", (1.1, 2), (1, inf), percent=False)
SUBSTANTIALLY = Criterion("substantially higher", (1.5, inf), (1, inf), percent=False)


@dataclass(frozen=True)
class Claim:
    """A statement of the paper. `measure` gives a value for each case that it covers in one figure."""

    name: str
    statement: str
    source: str
    figures: tuple[str, ...]
    criterion: Criterion
    quantity: str
    measure: Callable[[xr.Dataset], xr.DataArray]

    def judge(self, datasets: Mapping[str, xr.Dataset]) -> tuple[str, str]:
        """The range of the measured values, as text, and the verdict."""
        used = [datasets[figure] for figure in self.figures]
        try:
            # xarray's reductions skip NaN, which would hide a failed point.
            if not all(np.isfinite(data.eps).all() and np.isfinite(data.gamma).all() for data in used):
                return "NaN", "cannot be judged"
            values = np.concatenate([np.ravel(self.measure(data)) for data in used])
        except (AttributeError, KeyError, ValueError):
            return "missing data", "cannot be judged"
        low, high = values.min(), values.max()
        return self.criterion.span(low, high), self.criterion.verdict(low, high)
