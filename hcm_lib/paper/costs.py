"""What a shortcut costs a figure: its results beside better ones, on a coarse grid."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

import hcm_lib as hcm
from hcm_lib.paper.datasets import stack
from hcm_lib.paper.notices import collected_warnings

#: A figure's particles: one population, or one for each label of the dimension ``particle``.
Populations = hcm.Particles | Mapping[str, hcm.Particles]
_LETTERS = {"sigma": "σ", "alpha": "α", "kappa": "κ", "fraction": "f", "theta_max": "θ_N"}
_SHAPES = {
    "spheroid": "spheroids",
    "hemispheroid": "hemispheroids",
    "truncated": "doubly-truncated spheroids",
}


@dataclasses.dataclass(frozen=True)
class Cost:
    """Two sets of results at the same points: those that a figure draws, and better ones."""

    drawn: xr.Dataset
    better: xr.Dataset

    @cached_property
    def in_eps(self) -> float:
        """The largest relative error of a component of ε."""
        return float(abs(self.drawn.eps / self.better.eps - 1).fillna(0).max())

    @property
    def error(self) -> float:
        """The largest relative error, of |γ| or of a component of ε."""
        return max(self.in_eps, float(abs(self._ratio - 1).max()))

    @property
    def unknown(self) -> int:
        """The number of points at which the better method has no answer."""
        return int(self.better.gamma.isnull().sum())

    def size(self) -> str:
        """Both errors, in words."""
        ratio = self._ratio.isel(self._worst).item()
        factor = max(ratio, 1 / ratio)
        in_gamma = f"a factor of {_rounded(factor)}" if factor >= 2 else percent(abs(ratio - 1))
        in_eps = "more than 100 %" if self.in_eps > 1 else f"up to {percent(self.in_eps)}"
        return f"|γ| by up to {in_gamma}, and ε by {in_eps}"

    def example(self, better: str) -> str:
        """The worst point, in words. `better` names the better method."""
        worst = self._worst
        point = self.drawn.isel(worst)
        drawn, true = abs(point.gamma.item()), abs(self.better.gamma.isel(worst).item())
        where = ", ".join(_coordinate(dim, point[dim].item()) for dim in _LETTERS if dim in worst)
        shape = point.particle.item() if "particle" in worst else ""
        opening = f"For {_SHAPES.get(shape, shape)} at" if shape else "At"
        return f"{opening} {where} it gives |γ| = {drawn:.3g}, where {better} gives {true:.3g}"

    @cached_property
    def _ratio(self) -> xr.DataArray:
        ratio = abs(self.drawn.gamma / self.better.gamma)
        return ratio.where(np.isfinite(ratio) & (ratio > 0), 1)

    @cached_property
    def _worst(self) -> dict[Any, Any]:
        """Where |γ| is furthest off. A percentage would hide a value that is many times too small."""
        ratio = self._ratio
        factor = np.maximum(ratio.values, 1 / ratio.values)
        errors = factor if factor.max() >= 2 else abs(ratio.values - 1)
        return dict(zip(ratio.dims, np.unravel_index(errors.argmax(), ratio.shape), strict=True))


def measure(
    drawn: xr.Dataset, particles: Populations, better: Callable[[hcm.Particles], xr.Dataset], samples: int
) -> Cost:
    """Run `better` at up to `samples` values of each swept axis of `drawn`, both its ends among them."""
    picks = {
        str(dim): np.unique(np.linspace(0, size - 1, samples).round().astype(int))
        for dim, size in drawn.sizes.items()
        if dim in _LETTERS
    }
    with collected_warnings():
        if isinstance(particles, hcm.Particles):
            results = better(_thinned(particles, picks))
        else:
            results = stack(
                "particle", {key: better(_thinned(each, picks)) for key, each in particles.items()}
            )
    return Cost(drawn.isel(picks), results)


def percent(share: float) -> str:
    """
    >>> [percent(share) for share in (0.0123, 0.794, 1.449)]
    ['1.2 %', '79 %', '140 %']
    """
    return f"{_rounded(100 * share)} %"


def _coordinate(dim: str, value: float) -> str:
    named = {np.pi: "π", np.pi / 2: "π/2"}
    return f"{_LETTERS[dim]} = {named.get(value, f'{value:.3g}')}"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def _thinned(value: Any, picks: Mapping[str, np.ndarray]) -> Any:
    """Particles, or any part of them, with only the picked values of each sweep."""
    if isinstance(value, xr.DataArray):
        return value.isel(picks, missing_dims="ignore")
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        names = [field.name for field in dataclasses.fields(value) if field.init]
        return dataclasses.replace(value, **{name: _thinned(getattr(value, name), picks) for name in names})
    return value
