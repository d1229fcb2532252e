"""Reads the units that xarray's attributes, astropy and pint attach to an array."""

import re
from typing import Any

import numpy as np

_WORDS = {
    "microns?": "um",
    "micro|[µμ]": "u",
    "kilo": "k",
    "centi": "c",
    "milli": "m",
    "nano": "n",
    "pico": "p",
    "met(?:er|re)s?": "m",
    "sec(?:ond)?s?": "s",
    "kelvins?": "K",
    "hertz": "Hz",
    "joules?": "J",
}
_PREFIXES = {"M": 1e6, "k": 1e3, "": 1.0, "c": 1e-2, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}

# The exact values of the SI.
_BOLTZMANN, _PLANCK = 1.380649e-23, 6.62607015e-34

# An energy may be a temperature E/k_B, or a frequency E/h.
_SIZES = {"um": {"m": 1e6}, "nK": {"K": 1e9, "Hz": 1e9 * _PLANCK / _BOLTZMANN, "J": 1e9 / _BOLTZMANN}}


def stated(values: Any) -> str:
    """The unit of an array as the tool spells it, such as "nm" or "1/um". Empty if it has none."""
    if not hasattr(values, "dims"):
        unit = getattr(values, "unit", None) or getattr(values, "units", None)
    else:
        # Reading `data` would load a lazy array.
        written = [text for name, text in values.attrs.items() if str(name).lower() in ("units", "unit")]
        unit = stated(values.variable._data) or (written[0] if written else None)
    text = "" if unit is None else str(unit).removeprefix("dimensionless")
    if " since " in text:
        return text
    for word, symbol in _WORDS.items():
        text = re.sub(word, symbol, text, flags=re.IGNORECASE)
    return re.sub(r"^(?:/(\w+)|(\w+)(?:\^|\*\*)?-1)$", r"1/\1\2", text.replace(" ", ""))


def bare(values: Any) -> Any:
    """The numbers alone, as a plain array."""
    values = values.data if hasattr(values, "dims") else values
    return np.asarray(getattr(values, "magnitude", values))


def size_of(unit: str, standard: str) -> float | None:
    """How many "um" or "nK" a unit is; None if it measures something else."""
    for base, size in _SIZES[standard].items():
        if unit.endswith(base) and unit.removesuffix(base) in _PREFIXES:
            return float(f"{_PREFIXES[unit.removesuffix(base)] * size:.14g}")
    return None if unit else 1.0
