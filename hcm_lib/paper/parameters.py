"""The paper's parameters for each figure, and the reading of a notebook's own."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np
import xarray as xr

import hcm_lib as hcm
from hcm_lib.labelled import checks

#: The volume fraction up to which the paper trusts Maxwell Garnett.
DILUTE_LIMIT = 0.3

_SWEEP = {"eps_a": 6 + 0.5j, "eps_b": 2 + 0.01j, "sigma_min": 0.1, "sigma_max": 3, "points": 60}
_2D = {**_SWEEP, "local_field": "paper", "subsets": 60}
_3D = {**_2D, "tilt": "paper", "azimuths": 8}
#: The paper's values. Where it gives none (Figs. 1 and 2, the open ends of ranges, `points`) they are ours.
PAPER: dict[str, dict[str, Any]] = {
    "fig01": {"alpha": 0.75, "kappa": 0.1, "theta": 0.6, "phi": 2.0},
    "fig02": {"alpha": 0.75, "sigma": 0.5, "count": 20, "seed": 0},
    "fig03": {"sigma": 0.5, "subsets": 20, "azimuths": 8},
    "fig04": {**_2D, "fraction": 0.3, "alpha": 3, "sigma_max": 5},
    "fig05": {**_3D, "fraction": 0.3, "kappa": 0.1, "alpha_min": 0.01, "alpha_max": 5},
    "fig06": {**_3D, "alpha": 0.1, "kappa": 0.1},
    "fig07": {**_3D, "alpha": 3, "kappa": 0.1},
    "fig08": {**_3D, "fraction": 0.3, "alpha": [0.1, 1, 3], "sigma_max": 5},
    "fig09": {**_3D, "fraction": 0.3, "alpha": [0.1, 1, 3], "kappa_min": 0.001, "kappa_max": 1},
}
_SMALLEST_COUNT = {"points": 2, "subsets": 1, "azimuths": 3, "count": 1, "seed": 0}
_RANGES = {
    "alpha": checks.ALPHA,
    "kappa": checks.KAPPA,
    "fraction": checks.FRACTION,
    "sigma": checks.NON_NEGATIVE,
}
_ANGLE = checks.Range("an angle in radians, from −2π to 2π", lambda x: abs(x) <= 2 * np.pi)


def read_parameters(figure: str, namespace: Mapping[str, Any]) -> SimpleNamespace:
    """Check and convert a figure's parameters, found in `namespace`, and say so if they aren't the paper's.

    The result has one attribute for each parameter, and `attrs`, which records them for the dataset.
    """
    values = {name: _read(name, namespace[name], paper) for name, paper in PAPER[figure].items()}
    inputs = {name: _plain(value) for name, value in values.items()}
    attrs = {"figure": figure, "inputs": json.dumps(inputs)}
    if changed := differences(figure, inputs):
        attrs["rerun"] = changed
        print(f"Rerun with {changed}. The text describes the paper's figure, not this one.")
    return SimpleNamespace(**values, attrs=attrs)


def differences(figure: str, inputs: Mapping[str, Any]) -> str:
    """The recorded inputs that aren't the paper's, as text."""
    changed = [name for name, paper in PAPER[figure].items() if inputs.get(name) != _plain(paper)]
    return ", ".join(f"{name} = {inputs.get(name)}" for name in changed)


def dense_sweep(name: str, low: float, high: float, points: int) -> xr.DataArray:
    """An axis of `points` values that crowd towards `low`, where the structure is.

    The nearest values are moved onto 0.1, 1, 1.5 and 3, about which the paper makes statements.

    >>> dense_sweep("sigma", 0.1, 3, 5).values.round(2).tolist()
    [0.1, 0.23, 1.0, 1.5, 3.0]
    """
    if not low < high:
        raise ValueError(f"{name}_min must be below {name}_max; got {low} and {high}")
    values = np.geomspace(low, high, points) if low else high * np.linspace(0, 1, points) ** 2
    for landmark in (3, 1.5, 1, 0.1):
        nearest = abs(values - landmark).argmin()
        if 0 < nearest < points - 1:
            values[nearest] = landmark
    return hcm.sweep(name, values)


def fraction_sweep(points: int) -> xr.DataArray:
    """Volume fractions in (0, 1): `points` of them up to `DILUTE_LIMIT`, and as many beyond it."""
    ranges = np.linspace(0.001, DILUTE_LIMIT, points), np.linspace(DILUTE_LIMIT, 0.999, points + 1)[1:]
    return hcm.sweep("fraction", np.concatenate(ranges))


def _plain(value: Any) -> Any:
    return f"{value.real}{value.imag:+}i" if isinstance(value, complex) else value


def _read(name: str, value: Any, paper: Any) -> Any:
    """`value` as the same kind of thing as `paper`. Option names are left to the library to check."""
    if isinstance(paper, str):
        return value
    if isinstance(paper, complex):
        return checks.parse_complex(name, value)
    if isinstance(paper, list):
        items = re.findall(r"[^][(),\s]+", value) if isinstance(value, str) else np.ravel(value).tolist()
        return sorted({_read(name, item, paper[0]) for item in items or [value]})
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    if np.ndim(value):
        raise TypeError(f"{name} must be one number; got {value!r}")
    if name not in _SMALLEST_COUNT:
        return _RANGES.get(name.split("_")[0], _ANGLE).check(name, value)
    least = _SMALLEST_COUNT[name]
    whole = checks.Range(
        f"a whole number, {least} or more", lambda x: (x >= least) & (x == x.round()) & (x < np.inf)
    )
    return int(whole.check(name, value))
