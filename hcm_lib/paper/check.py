"""Hold the built datasets against the paper's claims and the recorded values."""

import json
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import hcm_lib as hcm
from hcm_lib.labelled.files import replacing
from hcm_lib.paper.claims import CLAIMS
from hcm_lib.paper.parameters import PAPER, differences

#: The largest relative change that is not drift.
TOLERANCE = 1e-7
_SAMPLES = 9
# These describe the solver's path, or are differences at the level of its rounding.
_NOT_RECORDED = {"converged", "iterations", "residual", "delta"}


def load_figures(figures_dir: str | Path) -> dict[str, xr.Dataset]:
    """The datasets of Figs. 1 to 9, which must all be there and have the paper's parameters."""
    datasets = {}
    for name in PAPER:
        path = Path(figures_dir) / f"{name}.nc"
        if not path.exists():
            raise ValueError(f"{path} is missing: run `hcm build` first")
        try:
            datasets[name] = hcm.load(path)
            changed = differences(name, json.loads(datasets[name].attrs["inputs"]))
        except (OSError, RuntimeError, ValueError, KeyError) as error:
            raise ValueError(f"{path} is damaged: run `hcm build` to make it again") from error
        if changed:
            raise ValueError(f"{path} was made with {changed}, not the paper's parameters: run `hcm build`")
    return datasets


def check(figures_dir: Path, record_file: Path, *, record: bool = False) -> bool:
    """Print the claims' verdicts and any drift from `record_file`, and return whether there was none.

    With `record`, write the present values to `record_file` instead.
    """
    datasets = load_figures(figures_dir)
    recorded = {} if record else _read_record(record_file)
    present = {key: entry for name, data in datasets.items() for key, entry in _sample(name, data)}
    print(f"{'verdict':17}{'measured':22}{'figures':10}statement")
    for claim in CLAIMS:
        measured, verdict = claim.judge(datasets)
        figures = ",".join(name[-1] for name in claim.figures)
        print(
            f"{verdict:17}{measured:21} {figures:10}" + f"\n{'':49}".join(textwrap.wrap(claim.statement, 60))
        )
        present[f"{' '.join(claim.figures)}: claim {claim.name}"] = verdict

    if record:
        if failed := [key for key, entry in present.items() if entry in ("not finite", "cannot be judged")]:
            raise ValueError(f"nothing was recorded, because of NaN or missing data in {failed[0]}")
        lines = [f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in present.items()]
        with replacing(record_file) as path:
            path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
        print(f"\nRecorded in {record_file}.")
        return True
    changes = {
        key: _change(recorded.get(key, "absent"), present.get(key, "absent")) for key in recorded | present
    }
    drift = [f"Drift in {key} {change}" for key, change in changes.items() if change]
    print(
        "",
        *drift or [f"No verdict changed, and no recorded number moved by more than {TOLERANCE:g}."],
        sep="\n",
    )
    return not drift


def _read_record(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError) as error:
        raise ValueError(f"{path} is missing or damaged: restore it, or run `hcm check --record`") from error


def _sample(figure: str, data: xr.Dataset) -> Iterator[tuple[str, Any]]:
    """The grid, and for each variable a few values and three statistics that cover all the others."""
    yield f"{figure}: grid", " ".join(f"{dim}={data.sizes[dim]}" for dim in sorted(map(str, data.dims)))
    for name in sorted(set(map(str, data.variables)) - _NOT_RECORDED):
        values = data[name].transpose(*sorted(map(str, data[name].dims))).values.ravel()
        if values.dtype.kind in "OU":
            yield f"{figure}: {name}", " ".join(values)
            continue
        parts = (
            {f"Re {name}": values.real, f"Im {name}": values.imag}
            if np.iscomplexobj(values)
            else {name: values}
        )
        for label, part in parts.items():
            # Golden-ratio steps never fall in with the period of an axis.
            picks = (np.arange(1, min(part.size, _SAMPLES) + 1) * 0.6180339887 % 1 * part.size).astype(int)
            numbers = [*part[picks], part.min(), part.max(), abs(part).mean()] if part.size > 3 else part
            finite = np.isfinite(part).all()
            yield f"{figure}: {label}", [float(f"{x:.11g}") for x in numbers] if finite else "not finite"


def _change(old: Any, new: Any) -> str:
    """How an entry of the record changed, or nothing if it is within the tolerance."""
    if not (isinstance(old, list) and isinstance(new, list) and len(old) == len(new)):
        before, after = (f"{len(x)} numbers" if isinstance(x, list) else x for x in (old, new))
        return "" if old == new else f"was '{before}' and is '{after}'"
    # A value that passes through zero has no relative accuracy, so its variable's size sets a floor.
    scale = np.maximum(np.abs(old), max(1e-3 * np.abs(old).max(), 1e-6))
    size = (abs(np.subtract(new, old)) / scale).max()
    return "" if size <= TOLERANCE else f"moved by {size:.1e} (relative)"
