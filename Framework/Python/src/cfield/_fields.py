"""A step's samples as a lazy DataArray."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import xarray
from numpy.typing import NDArray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from cfield._data import gas_from, positions, wave_numbers
from cfield._errors import InputError
from cfield._messages import Message
from cfield._server import Server
from cfield._stored import StoredFields, Unavailable

_UNITS_OF_GAS = {
    "mass": "mass_u",
    "g": "g",
    "temperature": "temperature_nK",
    "chemical_potential": "chemical_potential_nK",
    "mu": "mu_nK",
    "cutoff": "cutoff_per_um",
    "box": "box_um",
}

_UNITS_OF_VALUES = {"psi": "1/um", "density": "1/um^2", "momentum": "um^2"}


def open_samples(
    server: Server, point: dict[str, Any], grid: int | tuple[int, int] | None, quantity: str | None = None
) -> xarray.DataArray:
    if quantity not in (None, "density", "momentum") or (quantity and grid is not None):
        raise InputError(f'quantity is "density" or "momentum", on the samples\' own grid, not {quantity!r} on {grid}.')
    sides = None if grid is None else np.ravel(grid)
    if sides is not None and (sides.dtype.kind not in "iu" or len(sides) not in (1, 2)):
        raise InputError(f"grid is a whole number of points, or two for x and y, not {grid!r}.")
    choice = {
        "where": {name: value.item() if isinstance(value, np.generic) else value for name, value in point.items()},
        "grid": None if sides is None else [int(sides[0]), int(sides[-1])],
        "quantity": quantity,
    }
    dataset = xarray.open_dataset(_Samples(server, choice), engine=_Backend)
    return dataset[next(iter(dataset.data_vars))]


class _Samples:
    """The samples at one sweep point."""

    def __init__(self, server: Server, choice: Message) -> None:
        self.server = server
        self.choice = choice
        self.stored: StoredFields | None = None
        if choice["quantity"] is None:
            with contextlib.suppress(Unavailable):
                self.stored = StoredFields(*server.arguments, choice["where"])
        self.first: Message = {}
        self.ask({"kind": "describe"}, 1, self.first.update)
        self.name = choice["quantity"] or ("psi" if "psi" in self.first else "image")
        self.times = np.full(self.first["count"], np.nan)
        self.times[0] = self.first["time"]

    def __deepcopy__(self, memo: object) -> "_Samples":
        return self

    def ask(self, request: Message, replies: int, take: Callable[[Message], object]) -> None:
        if self.stored is not None:
            with contextlib.suppress(Unavailable):
                return self.stored.ask({**request, **self.choice}, replies, take)
        self.stored = None
        self.server.ask({**request, **self.choice}, replies, take)

    def read(self, indices: NDArray[Any], window: tuple[Any, ...]) -> NDArray[Any]:
        """The same part of each of these samples. Whole samples pass one at a time, so only the parts take memory."""
        example = _cut(self.first[self.name], window)
        wanted, order = np.unique(indices, return_inverse=True)
        values = np.empty((len(wanted), *example.shape), example.dtype)
        row_of = {int(index): row for row, index in enumerate(wanted)}

        def take(sample: Message) -> None:
            values[row_of[sample["index"]]] = _cut(sample[self.name], window)
            self.times[sample["index"]] = sample["time"]

        for first, count in _runs(wanted):
            self.ask({"kind": "read", "first": first, "count": count}, count, take)
        return values if np.array_equal(wanted, indices) else values[order]

    def read_times(self, indices: NDArray[Any]) -> Any:
        def take(sample: Message) -> None:
            self.times[sample["index"]] = sample["time"]

        for first, count in _runs(np.unique(indices[np.isnan(self.times[indices])])):
            self.ask({"kind": "label", "first": first, "count": count}, count, take)
        return self.times[indices]


class _LazyArray(BackendArray):  # type: ignore[misc]
    """The samples' values, or their times."""

    def __init__(self, samples: _Samples, of_times: bool) -> None:
        self.samples = samples
        self.of_times = of_times
        example = np.float64(0) if of_times else samples.first[samples.name]
        self.shape = (samples.first["count"], *example.shape)
        self.dtype = example.dtype

    def __getitem__(self, key: Any) -> Any:
        # The adapter of xarray before 2023.3 misreads a slice that steps backwards, so it gets only what needs it.
        if not isinstance(key, indexing.VectorizedIndexer):
            return self._read(key.tuple)
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple[Any, ...]) -> Any:
        chosen = np.arange(self.shape[0])[key[0]]
        indices = np.atleast_1d(chosen)
        values = self.samples.read_times(indices) if self.of_times else self.samples.read(indices, key[1:])
        return values if np.ndim(chosen) else values[0, ...]


class _Backend(BackendEntrypoint):  # type: ignore[misc]
    open_dataset_parameters = ("filename_or_obj", "drop_variables")

    def open_dataset(self, filename_or_obj: _Samples, *, drop_variables: object = None) -> xarray.Dataset:
        samples, first, gas = filename_or_obj, filename_or_obj.first, vars(gas_from(filename_or_obj.first["gas"]))
        rows, columns = first[samples.name].shape[-2:]
        components = {"component": first["components"]} if "components" in first else {}
        if samples.name == "momentum":
            axes = {"ky": wave_numbers(gas["box"][1], rows), "kx": wave_numbers(gas["box"][0], columns)}
        else:
            axes = {
                first.get("vertical", "y"): positions(gas["origin"][1], gas["box"][1], rows),
                "x": positions(gas["origin"][0], gas["box"][0], columns),
            }
        unit = {"units": "1/um" if samples.name == "momentum" else "um"}
        coordinates: dict[str, Any] = {
            "sample": np.arange(first["count"]),
            **components,
            **{name: (name, points, unit) for name, points in axes.items()},
        }
        if first["time"] is not None:
            coordinates["time"] = "sample", _lazy(samples, of_times=True), {"units": "ms"}
        if first["shots"] > 1:
            coordinates["shot"] = "sample", coordinates["sample"] // (first["count"] // first["shots"])

        attributes = {
            **({"units": _UNITS_OF_VALUES[samples.name]} if samples.name != "image" else {}),
            "step": first["step"],
            "periodic": int(gas["periodic"]),
            **first["point"],
            **{heading: gas[name] for name, heading in _UNITS_OF_GAS.items() if gas[name] is not None},
        }
        values = ("sample", *components, *axes), _lazy(samples, of_times=False), attributes
        return xarray.Dataset({samples.name: values}, coordinates)


def _lazy(samples: _Samples, of_times: bool) -> Any:
    return indexing.LazilyIndexedArray(_LazyArray(samples, of_times))


def _cut(frame: NDArray[Any], window: tuple[Any, ...]) -> Any:
    """Each index acts on its own axis. From the last one back, so that an axis which vanishes moves no other."""
    for axis, index in reversed(list(enumerate(window))):
        frame = frame[(slice(None),) * axis + (index,)]
    return frame


def _runs(rising: NDArray[Any]) -> Iterator[tuple[int, int]]:
    """The first index and the length of each unbroken stretch."""
    for stretch in np.split(rising, np.flatnonzero(np.diff(rising) > 1) + 1):
        if len(stretch):
            yield int(stretch[0]), len(stretch)
