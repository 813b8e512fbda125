"""NetCDF files that any reader opens, and that `load` turns back into exactly what was saved."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .._version import __version__

FORMAT_VERSION = 1
# The attribute that says which of its neighbours are split in two or written as JSON.
ENCODING = "hcm_encoding"


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` only once it is completely written."""
    target = Path(path).resolve()
    if target.is_dir():
        raise IsADirectoryError(f"path must name a file; {path} is a folder")
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{target.stem}.{uuid.uuid4().hex[:8]}.partial{target.suffix}")
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def save(dataset: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write a Dataset as NetCDF. An interrupted save leaves an existing file as it was.

    NetCDF has no complex type, so ``eps`` is stored as ``eps_real`` and ``eps_imag``, and likewise every
    complex variable, coordinate and attribute. The file records ``format_version`` and ``saved_by``.

    Examples
    --------
    >>> import tempfile
    >>> import hcm_lib as hcm
    >>> result = hcm.bruggeman(hcm.Particles(6 + 0.5j, 0.3), host=2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hcm.save(result, f"{folder}/spheres.nc")
    ...     hcm.load(f"{folder}/spheres.nc").identical(result)
    True
    """
    if not isinstance(dataset, xr.Dataset):
        raise TypeError(f"dataset must be an xarray Dataset (see to_dataset); got {type(dataset).__name__}")
    if stacked := [name for name in dataset.dims if dataset.get_index(name).nlevels > 1]:
        raise ValueError(f"NetCDF cannot hold the stacked dimensions {stacked}; use unstack or reset_index")
    variables: dict[Any, xr.Variable] = {}
    coords = []
    for name, variable in dataset.variables.items():
        parts = {name: variable.data}
        attrs = _encode(variable.attrs)
        if variable.dtype.kind == "c":
            parts = _split(str(name), variable.data, dataset.variables)
            attrs["part_of"] = name
        variables |= {part: xr.Variable(variable.dims, data, attrs) for part, data in parts.items()}
        coords += list(parts) if name in dataset.coords else []
    stamp = {"format_version": FORMAT_VERSION, "saved_by": f"hcm_lib {__version__}"}
    if taken := stamp.keys() & dataset.attrs.keys():
        raise ValueError(
            f"the attributes {sorted(taken)} belong to the file; rename them, or open it with load"
        )
    stored = xr.Dataset(variables, attrs=_encode(dataset.attrs) | stamp).set_coords(coords)
    with replacing(path) as temporary:
        stored.to_netcdf(temporary, engine="netcdf4")


def load(path: str | os.PathLike[str]) -> xr.Dataset:
    """Read a file that `save` wrote, in this release or an earlier one, into memory."""
    if not Path(path).is_file():
        raise FileNotFoundError(f"there is no file {path}")
    try:
        stored = xr.load_dataset(path, engine="netcdf4", decode_timedelta=False).drop_encoding()
    except (OSError, RuntimeError) as error:
        raise ValueError(f"{path} is damaged, or is not a NetCDF file ({error})") from None
    version = stored.attrs.pop("format_version", None)
    if version != FORMAT_VERSION or not stored.attrs.pop("saved_by", None):
        advice = "it was not written by save" if version is None else "a newer hcm_lib may read it"
        raise ValueError(f"{path} has format_version {version}, not {FORMAT_VERSION}; {advice}")
    variables, coords = {}, []
    for key, variable in stored.variables.items():
        attrs = _decode(variable.attrs)
        name = attrs.pop("part_of", key)
        if name not in variables:
            data = variable.values if name == key else _join(name, stored.variables)
            variables[name] = xr.Variable(variable.dims, data, attrs)
            coords += [name] if key in stored.coords else []
    return xr.Dataset(variables, attrs=_decode(stored.attrs)).set_coords(coords)


def _split(name: str, values: Any, neighbours: Any) -> dict[Any, Any]:
    parts = {f"{name}_real": values.real, f"{name}_imag": values.imag}
    if any(part in neighbours for part in parts):
        raise ValueError(
            f"the complex {name} is stored as {' and '.join(parts)}; rename what has those names"
        )
    return parts


def _join(name: str, parts: Any) -> Any:
    # Arithmetic would turn an infinite part into NaN, and lose the sign of a zero.
    real = np.asarray(parts[f"{name}_real"])
    values = real.astype(np.result_type(real, np.complex64))
    values.imag = parts[f"{name}_imag"]
    return values


def _encode(attrs: dict[Any, Any]) -> dict[str, Any]:
    stored: dict[str, Any] = {}
    kinds: dict[str, Any] = {}
    for name, value in attrs.items():
        is_array = isinstance(value, np.ndarray)
        array = np.asarray(value if is_array or np.isscalar(value) else None)
        if isinstance(value, str):
            stored[name] = value
        elif array.dtype.kind in "iufc":
            # NetCDF attributes are flat, and forget that one value was an array.
            if array.dtype.kind == "c" or (is_array and (array.ndim != 1 or array.size == 1)):
                kinds[name] = array.shape
            flat = array.ravel()
            stored |= _split(name, flat, attrs) if array.dtype.kind == "c" else {name: flat}
        else:
            try:
                stored[name], kinds[name] = json.dumps(value, default=lambda item: item.tolist()), "json"
            except (AttributeError, TypeError):
                raise TypeError(
                    f"the attribute {name!r} must be text, numbers or JSON; got {value!r}"
                ) from None
    return stored | ({ENCODING: json.dumps(kinds)} if kinds else {})


def _decode(stored: dict[Any, Any]) -> dict[str, Any]:
    attrs = dict(stored)
    for name, kind in json.loads(attrs.pop(ENCODING, "{}")).items():
        if kind == "json":
            attrs[name] = json.loads(attrs[name])
            continue
        if name not in attrs:
            attrs[name] = _join(name, attrs)
            del attrs[f"{name}_real"], attrs[f"{name}_imag"]
        attrs[name] = np.reshape(attrs[name], kind)[()]
    return attrs
