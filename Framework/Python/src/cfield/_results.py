"""A finished run, and a plan. pandas and xarray are imported only when needed, since plugins do without them."""

from __future__ import annotations

import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cfield import _display
from cfield._errors import InputError
from cfield._messages import Message
from cfield._request import File

if TYPE_CHECKING:
    import pandas
    import xarray

    from cfield._server import Server

_PROVENANCE_VERSION = 1


def open(folder: File, cache: File | None = None) -> Run:
    """Loads the output folder of an earlier run, or of one on a cluster.

    Only fields need the run's store. It is looked for where the run left it, then as .cfield here and above the
    folder. If it is elsewhere, give it as `cache`.
    """
    return Run(folder, cache)


class Run:
    """The results of a run. They stay the same even if a later run writes to the same folder."""

    folder: Path
    tables: Mapping[str, pandas.DataFrame]
    """Each file of tables/ by its name, as in tables["g1"]. An estimate has a twin column ending in _err."""
    figures: Mapping[str, Figure]
    """Each image of figures/ by its name."""
    provenance: dict[str, Any]
    """The resolved workflow, the options of every task, and the versions of all plugins."""
    computed: int
    """The number of tasks that the run computed."""
    reused: int
    """The number that it found in the store."""

    def __init__(self, folder: File, cache: File | None = None) -> None:
        self.folder = Path(folder).expanduser().absolute()
        self.provenance = _read_provenance(self.folder)
        outcomes = [task["outcome"] for task in self.provenance["tasks"]]
        self.computed = outcomes.count("computed")
        self.reused = outcomes.count("reused")

        self._summary = (self.folder / "summary.csv").read_bytes()
        self.tables = _Tables({file.stem: file.read_bytes() for file in sorted(self.folder.glob("tables/*.csv"))})
        images = {file.stem: file for suffix in _display.IMAGE_TYPES for file in self.folder.glob(f"figures/*{suffix}")}
        in_order = sorted(images.values(), key=self._place_in_workflow)
        self.figures = {file.stem: Figure(file.stem, file.suffix, file.read_bytes()) for file in in_order}

        self._cache = None if cache is None else Path(cache).expanduser().absolute()
        self._servers: dict[str | None, Server] = {}

    @property
    def name(self) -> str:
        return str(self.provenance["workflow"]["name"])

    @cached_property
    def summary(self) -> pandas.DataFrame:
        """One row for each sweep point, with every single number. Headings carry the unit, as in mu_nK."""
        return _read_table(self._summary)

    @property
    def remarks(self) -> pandas.DataFrame:
        """Failures, warnings and notes."""
        return self.tables["remarks"]

    def fields(
        self,
        step: str | None = None,
        /,
        *,
        grid: int | tuple[int, int] | None = None,
        quantity: str | None = None,
        **point: Any,
    ) -> xarray.DataArray:
        """A step's fields ψ[sample, y, x] in 1/µm, or its images. Only what you index is read.

        Args:
            step: It may be left out if only one step has samples.
            grid: The points along x and y, by Fourier interpolation; by default the grid that observables see.
            quantity: "density" for the whole gas's density in 1/µm², or "momentum" for its n(k) in µm².
            point: Chooses the sweep point, as in temperature="150 nK".
        """
        from cfield import _fields
        from cfield._server import Server

        if step not in self._servers:
            self._servers[step] = Server(self.folder, self.provenance, step, self._cache)
        return _fields.open_samples(self._servers[step], point, grid, quantity)

    def __repr__(self) -> str:
        return f"{self.name} ({self.folder})\n{_display.summary_as_text(self.summary)}"

    def _repr_html_(self) -> str:
        return _display.run_as_html(self)

    def _place_in_workflow(self, figure: Path) -> tuple[int, str]:
        steps = list(self.provenance["workflow"]["steps"])
        owners = [step for step in steps if f"{figure.stem}-".startswith(f"{step}-")]
        return steps.index(max(owners, key=len)) if owners else len(steps), figure.stem


@dataclass(frozen=True)
class Figure:
    """An image that a run drew. A notebook shows it."""

    name: str
    suffix: str
    content: bytes = field(repr=False)

    def _repr_html_(self) -> str:
        return _display.figure_as_html(self)

    def _repr_png_(self) -> bytes | None:
        return self.content if self.suffix == ".png" else None


class Plan:
    """What a run would do."""

    def __init__(self, described: Message) -> None:
        self.name: str = described["name"]
        self.points: int = described["points"]
        """The number of sweep points."""
        self.seconds: float = described["seconds"]
        """The estimated wall time."""
        self.bytes: float = described["bytes"]
        """The estimated disk space."""
        self._described = described

    @cached_property
    def steps(self) -> pandas.DataFrame:
        """For each step: its plugin, the tasks to run and those stored, core_seconds, bytes, and why it runs."""
        import pandas

        return pandas.DataFrame(self._described["steps"]).set_index("step")

    def __repr__(self) -> str:
        return f"{self.name}: {self._described['text']}\n{self.steps.round(1).to_string()}"

    def _repr_html_(self) -> str:
        return _display.plan_as_html(self.name, self._described["text"], self.steps)


class _Tables(Mapping[str, "pandas.DataFrame"]):
    """Parses each table when it is first asked for."""

    def __init__(self, texts: dict[str, bytes]) -> None:
        self._texts = texts
        self._parsed: dict[str, pandas.DataFrame] = {}

    def __getitem__(self, name: str) -> pandas.DataFrame:
        if name not in self._texts:
            raise KeyError(f"there is no table '{name}'. The tables are {', '.join(self)}.")
        if name not in self._parsed:
            self._parsed[name] = _read_table(self._texts[name])
        return self._parsed[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self)}>"


def _read_provenance(folder: Path) -> dict[str, Any]:
    file = folder / "provenance.json"
    if not file.is_file() or not (folder / "summary.csv").is_file():
        raise InputError(f"'{folder}' holds no finished run. If one is under way, 'cfield status' shows its progress.")
    try:
        provenance: dict[str, Any] = json.loads(file.read_bytes())
        is_ours = provenance["format"] == "cfield-provenance" and "tasks" in provenance
    except (ValueError, KeyError, TypeError):
        is_ours = False
    if not is_ours:
        raise InputError(f"'{file}' is damaged, or CField did not write it.")
    if provenance["version"] > _PROVENANCE_VERSION:
        raise InputError(f"'{file}' comes from CField {provenance['cfield']}, which is newer than this package.")
    return provenance


def _read_table(text: bytes) -> pandas.DataFrame:
    import pandas

    if not text.strip():
        return pandas.DataFrame()
    # Only an empty cell is "no value": an atom may be named "Na", and a file "null".
    table = pandas.read_csv(
        io.BytesIO(text), float_precision="round_trip", keep_default_na=False, na_values=[""], skip_blank_lines=False
    )
    for heading in table.columns:
        if not pandas.api.types.is_numeric_dtype(table[heading]):
            # The tool puts an apostrophe before text that a spreadsheet would take for a formula.
            table[heading] = table[heading].replace(r"^'( *[-=+@\t\r])", r"\1", regex=True)
    return table
