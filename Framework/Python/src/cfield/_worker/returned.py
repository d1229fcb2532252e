"""Checks what a function returns, and packs its numbers into one array."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cfield._data import Real
from cfield._messages import Message


class WrongResult(Exception):
    """The message follows the plugin's name."""


def real_array(value: Any, what: str) -> Real:
    """A copy as float64, in which masked entries are NaN."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise WrongResult(f"returned rows of unequal length for {what}.") from None
    if array.dtype.kind == "c":
        raise WrongResult(f"returned complex numbers for {what}. Return their abs(), .real or .imag.")
    if array.dtype.kind not in "biuf":
        raise WrongResult(f"returned {type(value).__name__} for {what}, where numbers are needed.")
    numbers = array.astype(np.float64)
    return np.where(value.mask, np.nan, numbers) if hasattr(value, "filled") else numbers


def flatten(result: Any, plugin: str) -> Message:
    """Single numbers are values. Arrays side by side form a table, and so does each inner dict or DataFrame."""
    if result is None:
        raise WrongResult('returned nothing. Return a dict, as in {"width [um]": 3.2}.')
    if isinstance(result, (tuple, list)):
        raise WrongResult('returned numbers without names. Return a dict, as in {"width [um]": 3.2}.')
    if not _is_table(result):
        result = {plugin: result}

    values: dict[str, Real] = {}
    tables: dict[str, dict[str, Real]] = {}
    for name, value in result.items():
        if _is_table(value):
            tables[_checked(name)] = {_checked(key): real_array(cells, f"'{key}'") for key, cells in value.items()}
        elif (array := real_array(value, f"'{name}'")).ndim == 0:
            values[_checked(name)] = array
        else:
            tables.setdefault(plugin, {})[_checked(name)] = array

    arrays = [*values.values(), *(cells for columns in tables.values() for cells in columns.values())]
    return {
        "values": list(values),
        "tables": [{"name": name, "columns": list(table), "rows": _rows(table)} for name, table in tables.items()],
        "numbers": np.concatenate([array.ravel() for array in arrays]) if arrays else np.empty(0),
    }


def _is_table(value: Any) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "columns")


def _checked(name: Any) -> str:
    if not isinstance(name, str) or not name.strip():
        raise WrongResult(f'returned the name {name!r}. Names are text, as in "width [um]".')
    return name


def _rows(columns: dict[str, Real]) -> int:
    shapes = {cells.shape for cells in columns.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1:
        listed = ", ".join(f"'{name}' {cells.shape}" for name, cells in columns.items()) or "none"
        raise WrongResult(
            f"returned columns of the shapes {listed}. Those of one table must be 1D and equally long; "
            "put another table in a dict of its own."
        )
    return shape[0]
