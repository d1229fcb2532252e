"""Saves an array or a DataFrame as the file that would hold the same data, for the tool's own readers to read."""

import hashlib
import numbers
from pathlib import Path
from typing import Any

import numpy as np

from cfield import _units
from cfield._errors import InputError
from cfield._saving import write_once

# No reader looks at these.
_TITLES = {"long_name", "standard_name", "description", "title", "name", "comment", "history"}

# A grid is wider than this. A table without headings has x, y and perhaps errors.
_MOST_UNNAMED_COLUMNS = 3

# A name in a file, its values, the names of its dimensions, and its attributes.
_Variable = tuple[str, Any, list[str], dict[str, Any]]


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_csv")


def is_dataset(value: Any) -> bool:
    return hasattr(value, "data_vars") and hasattr(value, "coords")


def is_grid(frame: Any) -> bool:
    """Whether a DataFrame is one value at each place, rather than a table of named quantities."""
    return frame.shape[1] > _MOST_UNNAMED_COLUMNS and _numbers(frame.columns) is not None


def from_grid(frame: Any) -> Any:
    """Labels along both edges are coordinates, unless they only count."""
    import xarray

    edges = [_numbers(frame.index), _numbers(frame.columns)]
    if any(edge is None for edge in edges) or all(np.all(np.diff(edge) == 1) and edge[0] in (0, 1) for edge in edges):
        values = frame.to_numpy()
        return values.T if frame.index.name == "x" else values
    dimensions = ("x", "y") if frame.index.name == "x" or frame.columns.name == "y" else ("y", "x")
    return xarray.DataArray(frame.to_numpy(), coords=dict(zip(dimensions, edges)), dims=dimensions)


def save_table(values: Any, folder: Path) -> Path:
    """A CSV file as pandas writes it. An index that says something becomes a column."""
    import pandas

    frame = pandas.DataFrame(values)
    has_headings = list(frame.columns) != list(range(frame.shape[1]))
    only_counts = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    if not only_counts and frame.columns.nlevels == 1:
        frame = frame.reset_index(allow_duplicates=True)
    for heading in [heading for heading, kind in frame.dtypes.items() if kind.kind == "m"]:
        frame = frame.assign(**{heading: frame[heading] / pandas.Timedelta(1, "ms")})
        frame = frame.rename(columns={heading: f"{heading} (ms)"})

    text = frame.to_csv(index=frame.columns.nlevels > 1, header=has_headings).replace("\r\n", "\n").encode()
    return write_once(folder / f"table-{hashlib.sha256(text).hexdigest()[:16]}.csv", lambda file: file.write(text))


def save_array(values: Any, folder: Path) -> Path:
    """NumPy's formats if they can hold all that the array says, and otherwise HDF5 as xarray would lay it out."""
    if is_dataset(values) or not _fits_numpy(values):
        return _save_labelled(values, folder)

    coordinates = {}
    if {"x", "y"} <= set(getattr(values, "dims", ())):
        values = values.transpose(..., "y", "x")
        coordinates = {name: np.asarray(values[name]) for name in ("x", "y") if name in values.coords}
    array = np.ascontiguousarray(numbers_of(values))
    digest = hashlib.sha256(repr((array.dtype.str, array.shape, list(coordinates))).encode())
    for part in (array, *coordinates.values()):
        digest.update(np.ascontiguousarray(part).data)

    stem = f"array-{digest.hexdigest()[:16]}"
    if coordinates:
        return write_once(folder / f"{stem}.npz", lambda file: np.savez(file, psi=array, **coordinates))
    return write_once(folder / f"{stem}.npy", lambda file: np.save(file, array))


def numbers_of(values: Any) -> Any:
    if not hasattr(values, "dims") and np.any(getattr(values, "mask", False)):
        raise InputError("an array has masked entries, which no file can hold. Fill them first.")
    array = _units.bare(values)
    array = array.astype(np.uint8) if array.dtype == bool else array
    if array.dtype.kind not in "iufc":
        raise InputError(f"an array must hold numbers, not {array.dtype}.")
    return array


def _fits_numpy(values: Any) -> bool:
    """Stored runs are found by the file's name and content, so such an array must keep the file that it had."""
    if not hasattr(values, "dims"):
        return _units.stated(values) in ("", "1/um")
    has_axes = {"x", "y"} <= set(values.dims)
    coordinates = [values[name] for name in values.coords if name != "sample" and values[name].dtype.kind in "iufmM"]
    return (
        _units.stated(values) in ("", "1/um")
        and set(values.attrs) <= {"units", *_TITLES}
        and (has_axes or all(str(name).startswith("dim_") for name in values.dims))
        and all(has_axes and axis.name in ("x", "y") and _units.stated(axis) in ("", "um") for axis in coordinates)
    )


def _save_labelled(values: Any, folder: Path) -> Path:
    import h5py

    shared = _attributes(values) if is_dataset(values) else {}
    if is_dataset(values):
        variables = [_variable(str(name), array, shared) for name, array in values.data_vars.items()]
    else:
        variables = [_variable("psi", values, shared)]
    for name, axis in getattr(values, "coords", {}).items():
        if axis.dtype.kind in "iufmM" and name != "psi":
            variables.append(_variable(str(name), axis, {}))

    digest = hashlib.sha256()
    for name, array, dimensions, attributes in variables:
        digest.update(repr((name, array.dtype.str, array.shape, dimensions, sorted(attributes.items()))).encode())
        digest.update(np.ascontiguousarray(array).data)

    def write(stream: Any) -> None:
        with h5py.File(stream, "w") as file:
            for name, array, dimensions, attributes in variables:
                dataset = file.create_dataset(name, data=array, track_times=False)
                dataset.attrs.update(attributes)
                for axis, dimension in zip(dataset.dims, dimensions):
                    axis.label = dimension

    return write_once(folder / f"array-{digest.hexdigest()[:16]}.h5", write)


def _variable(name: str, values: Any, shared: dict[str, Any]) -> _Variable:
    attributes = {key: item for key, item in (shared | _attributes(values)).items() if key.lower() != "unit"}
    dimensions = [str(dimension) for dimension in getattr(values, "dims", ())]
    if values.dtype.kind in "mM":
        times = np.asarray(values)
        elapsed = times - times.flat[0] if values.dtype.kind == "M" else times
        return name, np.asarray(elapsed / np.timedelta64(1, "ms")), dimensions, attributes | {"units": "ms"}
    if unit := _units.stated(values):
        attributes["units"] = unit
    if "mass_u" in attributes:
        # These are the names that run.fields gives. The reader trusts g and the mass only in CField's own files.
        attributes["format"] = "cfield-fields"
    return name, numbers_of(values), dimensions, attributes


def _attributes(values: Any) -> dict[str, Any]:
    """Those that a file can hold: texts, numbers and lists of numbers."""
    found: dict[str, Any] = {}
    for name, item in getattr(values, "attrs", {}).items():
        items = list(np.ravel(item)) if isinstance(item, (np.ndarray, np.generic)) else item
        items = items if isinstance(items, (list, tuple)) else [items]
        if isinstance(item, str):
            found[str(name)] = str(item)
        elif items and all(isinstance(part, (numbers.Real, np.bool_)) for part in items):
            found[str(name)] = [float(part) for part in items] if np.ndim(item) else float(item)
    return found


def _numbers(labels: Any) -> Any:
    """Labels as numbers, also where read_csv has left them as text; None if they are names."""
    try:
        return np.asarray(labels, float) if labels.nlevels == 1 and len(labels) else None
    except (TypeError, ValueError):
        return None
