"""Describes an array as the potential `picture`, so that its values lie where Python users expect them."""

import re
import warnings
from typing import Any

import numpy as np

from cfield import _arrays, _units
from cfield._errors import CFieldWarning, InputError

_LENGTH = r"\s*([0-9.]+(?:[eE][-+]?[0-9]+)?)\s*([^\W\dxX]\w*)?\s*"
_OTHER_WAYS = (
    "Give a DataArray with the coordinates x and y, or write " '{"use": "picture", "input": array, "size": "30 um"}.'
)


def as_picture(values: Any, box: Any, place: str) -> dict[str, Any]:
    """V[y, x] at its own coordinates if it has any, or else on a grid over the box, starting at −L/2."""
    values = _arrays.from_grid(values) if _arrays.is_frame(values) else values
    if values.ndim != 2:
        raise InputError(f"{place}: a potential is a 2D array V[y, x] in nK, not one of the shape {values.shape}.")

    if {"x", "y"} <= set(getattr(values, "coords", ())):
        values = values.sortby(["x", "y"]).transpose("y", "x")
        size, centre = zip(*(_from_coordinates(values[name], place) for name in ("x", "y")))
    else:
        if {"x", "y"} == set(getattr(values, "dims", ())):
            values = values.transpose("y", "x")
        rows, columns = values.shape
        (width, width_unit), (height, height_unit) = _sides(box, place)
        size = f"{width!r} {width_unit}", f"{height!r} {height_unit}"
        # The points run from −L/2 to L/2 − pitch, so their middle is half a pitch below that of the box.
        centre = f"{-width / columns / 2!r} {width_unit}", f"{-height / rows / 2!r} {height_unit}"
    return {"use": "picture", "input": _in_nanokelvin(values, place), "size": size, "centre": centre, "blur": "0 um"}


def as_pattern(values: Any, is_scaled: bool, place: str) -> Any:
    """The `input` of a picture that the user has written out. With a `height`, its unit does not matter."""
    values = _arrays.from_grid(values) if _arrays.is_frame(values) else values
    if {"x", "y"} <= set(getattr(values, "dims", ())):
        values = values.sortby([name for name in ("x", "y") if name in values.coords]).transpose(..., "y", "x")
    pattern = _arrays.numbers_of(values) if is_scaled else _in_nanokelvin(values, place)
    if not {"x", "y"} <= set(getattr(values, "dims", ())):
        return pattern
    axes = {name: _units.bare(values[name]) for name in ("x", "y") if name in values.coords}
    return type(values)(pattern, coords=axes, dims=values.dims)


def _in_nanokelvin(values: Any, place: str) -> Any:
    unit = _units.stated(values)
    size = _units.size_of(unit, "nK")
    if size is None:
        # Arithmetic in xarray hands the unit of x on to V = x².
        warnings.warn(f"{place}: the unit '{unit}' is no energy, so the potential is taken in nK.", CFieldWarning)
    numbers = _arrays.numbers_of(values)
    return numbers if size is None or size == 1 else np.multiply(numbers, size, dtype=np.result_type(numbers, float))


def _from_coordinates(axis: Any, place: str) -> tuple[str, str]:
    """The length that the pixels cover, and their middle."""
    size = _units.size_of(_units.stated(axis), "um")
    if size is None:
        raise InputError(f"{place}: the unit of {axis.name}, '{_units.stated(axis)}', is no length such as um or nm.")
    positions = size * _units.bare(axis).astype(float)
    pitches = np.diff(positions)
    if len(pitches) == 0 or not np.allclose(pitches, pitches.mean(), rtol=1e-4, atol=0):
        raise InputError(f"{place}: the coordinates of a potential must be evenly spaced.")
    return f"{float(pitches.mean() * len(positions))!r} um", f"{float(positions[0] + positions[-1]) / 2!r} um"


def _sides(box: Any, place: str) -> list[tuple[float, str]]:
    """Reads "30 um", "60 um x 40 um" or "60 x 40 um"."""
    sides = [re.fullmatch(_LENGTH, side) for side in re.split("[xX×]", box)] if isinstance(box, str) else []
    found = [side for side in sides if side]
    if not 1 <= len(found) == len(sides) <= 2 or not found[-1][2]:
        raise InputError(f'{place}: an array covers the box, so it needs one "box" beside it. {_OTHER_WAYS}')
    return [(float(side[1]), side[2] or found[-1][2]) for side in (found[0], found[-1])]
