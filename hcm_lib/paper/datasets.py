"""Gather the library's results into the dataset of one figure."""

from collections.abc import Mapping
from typing import Any

import xarray as xr


def stack(dim: str, results: Mapping[Any, xr.Dataset]) -> xr.Dataset:
    """Join results along a new dimension, labelled by their keys."""
    labels = xr.DataArray(list(results), dims=dim, name=dim)
    return xr.concat(
        list(results.values()), labels, data_vars="all", join="exact", combine_attrs="drop_conflicts"
    )


def both_formalisms(bruggeman: xr.Dataset, maxwell_garnett: xr.Dataset) -> xr.Dataset:
    """`eps` and `gamma` over a dimension `formalism`, with Bruggeman's record of its convergence."""
    estimates = {"bruggeman": bruggeman, "maxwell_garnett": maxwell_garnett}
    joined = stack("formalism", {name: result[["eps", "gamma"]] for name, result in estimates.items()})
    return joined.assign(bruggeman[["converged", "iterations", "residual"]].data_vars)


def relative_change(old: xr.Dataset, new: xr.Dataset) -> xr.DataArray:
    """The paper's δ: the change in the permittivity dyadic relative to its size, in the infinity norm."""
    return abs(new.eps - old.eps).max("component") / abs(new.eps).max("component")
