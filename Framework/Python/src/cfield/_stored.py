"""Reads a simulation's fields straight from the store, which saves starting the tool.

This is only a short cut, for the plain case of docs/formats.md: whole, undamaged files that hold every field. For
anything else, such as shots, replays, users' files or a mistake, it raises `Unavailable` and the tool is asked.
"""

import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from cfield._messages import Message

_KNOWN_VERSIONS = (1, 2)
_FILE_NAME = re.compile(r"samples-(\d+)-(\d+)\.\d+\.([0-9a-f]{32})\.h5")


class Unavailable(Exception):
    """The short cut does not apply."""


class StoredFields:
    """Answers requests for one sweep point as `cfield export --serve` would."""

    def __init__(self, folder: Path, provenance: Message, step: str | None, cache: Path | None, where: Message) -> None:
        tasks = [task for task in provenance["tasks"] if task["step"] == step and _is_at(task["point"], where)]
        if len(tasks) != 1 or "fields" not in tasks[0]:
            raise Unavailable
        self._task = tasks[0]
        stores = [cache or Path(provenance["cache"]), *(above / ".cfield" for above in folder.parents)]
        files = [file for store in stores for file in store.glob(f"{self._task['samples']}/samples-*.h5")]
        self._files: list[Any] = [(*name.groups(), file) for file in files if (name := _FILE_NAME.fullmatch(file.name))]
        self._intact: set[Path] = set()

    def ask(self, request: Message, replies: int, take: Callable[[Message], object]) -> None:
        index, end = request.get("first", 0), request.get("first", 0) + replies
        while index < end:
            index = self._read_file(index, end, request, take)

    def _read_file(self, index: int, end: int, request: Message, take: Callable[[Message], object]) -> int:
        """Hands over the samples from `index` that lie in one file, and returns the index after them."""
        first, last, path = self._find(index)
        end = min(end, last)
        try:
            import h5py

            with h5py.File(path, "r") as file:
                if file.attrs["version"] not in _KNOWN_VERSIONS or len(file["amplitudes"]) != last - first:
                    raise Unavailable
                rows = slice(index - first, end - first)
                amplitudes, times = file["amplitudes"][rows], file["time"][rows]
                kx, ky, (width, height) = file["kx"][:], file["ky"][:], file.attrs["box"]
                lattice = file.attrs.get("lattice")
        except (ImportError, OSError, KeyError):
            raise Unavailable from None

        nx, ny = np.rint(kx * width / (2 * np.pi)).astype(int), np.rint(ky * height / (2 * np.pi)).astype(int)
        own_grid = [_alias_free(nx), _alias_free(ny)] if lattice is None else list(lattice)
        grid = request["grid"] or own_grid
        if not (np.ptp(nx) < grid[0] <= 4 * own_grid[0] and np.ptp(ny) < grid[1] <= 4 * own_grid[1]):
            raise Unavailable

        described = self._task["fields"]
        labels = {**described, "step": self._task["step"], "point": self._task["point"], "shots": 1}
        spectrum = np.zeros((grid[1], grid[0]), np.complex128)
        for offset, (c, time) in enumerate(zip(amplitudes, times * described["gas"]["time_unit"])):
            sample = {**labels, "index": index + offset, "time": time if described["timed"] else None}
            if request["kind"] != "label":
                # ψ = Σ c·exp(ik·x)/√(Lx·Ly)
                spectrum[ny, nx] = c.astype(np.complex128) / np.sqrt(width * height)
                sample["psi"] = np.fft.ifft2(spectrum, norm="forward")
            take(sample)
        return end

    def _find(self, index: int) -> tuple[int, int, Path]:
        """The intact file that holds a sample, with the range that it holds."""
        for first, last, expected, path in self._files:
            if int(first) <= index < int(last) and (path in self._intact or _hash_of(path) == expected):
                self._intact.add(path)
                return int(first), int(last), path
        raise Unavailable


def _is_at(point: Message, where: Message) -> bool:
    """Whether the values are spelt as the run spelt them. The tool knows the other spellings."""
    spelt = {name: text.replace(" ", "") for name, text in point.items()}
    return all(spelt.get(name) == str(value).replace(" ", "") for name, value in where.items())


def _hash_of(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()[:32]
    except OSError:
        return None


def _alias_free(wave_numbers: Any) -> int:
    """The side of the tool's grid: more than 4·n_max, a multiple of 8 from 16 up, and with no prime factor above 5."""
    side = max(16, (4 * int(abs(wave_numbers).max()) + 8) // 8 * 8)
    while pow(30, 30, side):
        side += 8
    return side
