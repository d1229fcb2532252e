"""Describes an array as the potential `picture`, so that its values lie where Python users expect them."""

import re
from typing import Any

import numpy as np

from cfield._errors import InputError

_LENGTH = r"\s*([0-9.]+(?:[eE][-+]?[0-9]+)?)\s*([^\W\dxX]\w*)?\s*"
_OTHER_WAYS = (
    "Give a DataArray with the coordinates x and y in µm, or write "
    '{"use": "picture", "input": array, "size": "30 um"}.'
)


def as_picture(values: Any, box: Any, place: str) -> dict[str, Any]:
    """V[y, x] in nK: at its own coordinates if it has any, or else on a grid over the box, starting at −L/2."""
    if values.ndim != 2:
        raise InputError(f"{place}: a potential is a 2D array V[y, x] in nK, not one of the shape {values.shape}.")

    if {"x", "y"} <= set(getattr(values, "coords", ())):
        values = values.sortby(["x", "y"]).transpose("y", "x")
        size, centre = zip(*(_from_coordinates(np.asarray(values[name], float), place) for name in ("x", "y")))
    else:
        if {"x", "y"} == set(getattr(values, "dims", ())):
            values = values.transpose("y", "x")
        rows, columns = values.shape
        (width, width_unit), (height, height_unit) = _sides(box, place)
        size = f"{width!r} {width_unit}", f"{height!r} {height_unit}"
        # The points run from −L/2 to L/2 − pitch, so their middle is half a pitch below that of the box.
        centre = f"{-width / columns / 2!r} {width_unit}", f"{-height / rows / 2!r} {height_unit}"
    return {"use": "picture", "input": np.asanyarray(values), "size": size, "centre": centre, "blur": "0 um"}


def _from_coordinates(positions: Any, place: str) -> tuple[str, str]:
    """The length that the pixels cover, and their middle."""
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
