"""Turns a workflow and parameters, as Python values, into the tool's arguments."""

import json
import math
import os
import re
import tempfile
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cfield import _arrays, _plugins, _potentials, _saving, _units
from cfield._errors import InputError
from cfield._options import to_json

File = str | os.PathLike[str]
Workflow = File | Mapping[str, Any]


def is_array(value: Any) -> bool:
    """Whether it is a field, an image, a potential, a stack of them or a table, rather than a list of values."""
    return getattr(value, "ndim", 0) >= 2


def is_sweep(value: Any) -> bool:
    return isinstance(value, (list, range)) or getattr(value, "ndim", 0) == 1


class Request:
    """The arguments of one `cfield run` or `cfield plan`. Close it afterwards, to remove a dict's temporary file."""

    def __init__(self, cache: File | None) -> None:
        self.arguments: list[str] = []
        self.saved_functions: dict[str, Callable[..., Any]] = {}
        self._folder = Path(cache or os.environ.get("CFIELD_CACHE") or ".cfield").absolute() / "python"
        self._parameters: dict[str, Any] = {}
        self._texts: list[str] = []
        self._file: Path | None = None
        self._places: list[str] = []
        self._saved_data: dict[str, str] = {}

    def add(self, workflow: Workflow, parameters: Mapping[str, Any], fixed: Mapping[str, Any]) -> None:
        """The workflow with its parameters, of which the lists are swept; and those in `fixed`, which never are."""
        if isinstance(workflow, Mapping):
            self._parameters.update(workflow.get("parameters") or {})
        self._parameters.update({**parameters, **fixed})

        if isinstance(workflow, Mapping):
            self._add_document({"name": "workflow", **self._plain(workflow, "workflow", self._parameters)})
        elif isinstance(workflow, (str, os.PathLike)):
            self.arguments.append(os.fspath(workflow))
            self._texts.extend(_texts_from(Path(workflow), set()))
        else:
            raise InputError(f"a workflow is a name, a path or a dict, not {type(workflow).__name__}.")

        for name, value in parameters.items():
            self._add_parameter(name, value, swept=is_sweep(value))
        for name, value in fixed.items():
            self._add_parameter(name, value, swept=False)
        self._add_functions()

    def add_flag(self, name: str, value: Any) -> None:
        if value is not None:
            self.arguments += [f"--{name}", os.fspath(value) if isinstance(value, os.PathLike) else str(value)]

    def explain(self, text: str) -> str:
        """Names places as Python would: a dict's keys for the lines of its file, and keywords for flags."""
        text = re.sub(r"^--(?:set|sweep) (\S+):", r"\1:", text, flags=re.MULTILINE)
        for path, origin in self._saved_data.items():
            text = text.replace(path, origin)
        if self._file is None:
            return text
        line = re.escape(str(self._file)) + r":(\d+):\d+"
        return re.sub(line, lambda found: self._places[int(found[1]) - 1], text).replace(str(self._file), "workflow")

    def close(self) -> None:
        if self._file is not None:
            self._file.unlink(missing_ok=True)

    def _add_parameter(self, name: str, value: Any, swept: bool) -> None:
        key = name.rpartition(".")[2]
        if swept:
            plain = [self._member(key, item, name, self._parameters) for item in value]
            if not plain:
                raise InputError(f"{name}: the sweep has no values.")
        else:
            plain = self._member(key, value, name, self._parameters)
        self._texts.append(json.dumps(plain, ensure_ascii=False))
        self.add_flag("sweep" if swept else "set", f"{name}={to_json(plain)}")

    def _add_document(self, document: dict[str, Any]) -> None:
        """The file lies in the current folder for a moment, because its relative paths start from there."""
        places, lines = zip(*_lines(document, "workflow"))
        self._places = list(places)
        self._texts.append("\n".join(lines))
        folder = Path.cwd() if os.access(".", os.W_OK) else Path(tempfile.gettempdir())
        self._file = folder / f".cfield-{uuid.uuid4().hex[:8]}.json"
        self._file.write_text(self._texts[-1], encoding="utf-8")
        self.arguments.append(str(self._file))

    def _add_functions(self) -> None:
        """Those given as values, and any others whose name the workflow mentions."""
        for name, function in _plugins.registry.items():
            if any(re.search(rf'"{re.escape(name)}"(?!\s*:)', text) for text in self._texts):
                self.saved_functions.setdefault(name, function)
        for function in self.saved_functions.values():
            self.add_flag("plugins", _saving.save_function(function, self._folder))

    def _member(self, key: str, value: Any, place: str, owner: Mapping[str, Any]) -> Any:
        if key == "file" and owner.get("use", "measured") == "measured":
            if hasattr(value, "to_csv") or (is_array(value) and value.ndim == 2 and "use" in owner):
                return self._save(value, place, is_table=True)
        if key == "input" and owner.get("use") == "picture" and is_array(value):
            value = _potentials.as_pattern(value, owner.get("height") not in (None, "auto"), place)
        if key == "potential":
            box = owner.get("box", self._parameters.get("box"))
            box = self._parameters.get(box[1:]) if isinstance(box, str) and box.startswith("$") else box
            if is_array(value):
                value = _potentials.as_picture(value, box, place)
            elif isinstance(value, (list, tuple)):
                value = [_potentials.as_picture(part, box, place) if is_array(part) else part for part in value]
        return self._plain(value, place, owner)

    def _plain(self, value: Any, place: str, owner: Mapping[str, Any]) -> Any:
        """A value as JSON can hold it: arrays become files, and functions become their names."""
        if is_array(value) or _arrays.is_dataset(value):
            return self._save(value, place, is_table=_arrays.is_frame(value) and not _arrays.is_grid(value))
        if callable(value):
            return self._name_of(value, place)
        if isinstance(value, Mapping):
            return {str(key): self._member(key, item, f"{place}[{key!r}]", value) for key, item in value.items()}
        if is_sweep(value) or isinstance(value, tuple):
            return [self._plain(item, f"{place}[{index}]", owner) for index, item in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if unit := _units.stated(value):
            return f"{float(_units.bare(value))!r} {unit}"

        value = np.asarray(value).item() if hasattr(value, "ndim") else value
        if value is None or isinstance(value, (str, int)) or (isinstance(value, float) and math.isfinite(value)):
            return value
        what = "a number that is not finite" if isinstance(value, float) else f"a {type(value).__name__}"
        raise InputError(f"{place}: a workflow cannot hold {what}.")

    def _save(self, value: Any, place: str, is_table: bool) -> str:
        origin = f"the {type(value).__name__} in {place}"
        if is_table:
            path = _arrays.save_table(value, self._folder)
        else:
            path = _arrays.save_array(_arrays.from_grid(value) if _arrays.is_frame(value) else value, self._folder)
        self._saved_data[str(path)] = origin
        return str(path)

    def _name_of(self, function: Callable[..., Any], place: str) -> str:
        _plugins.declare_wrapper(function)
        declaration = _plugins.declaration_of(function)
        if declaration is None:
            raise InputError(f"{place}: a function needs a decorator, such as @cfield.observable, to be a plugin.")
        name: str = declaration["name"]
        if self.saved_functions.setdefault(name, function) is not function:
            raise InputError(f"{place}: two different functions are named '{name}'. Give the decorator a name=.")
        return name


def default_output(workflow: Mapping[str, Any]) -> Path:
    """A dict has no file name, so its output folder is named after its "name"."""
    return Path("results", "-".join(re.findall(r"\w+", str(workflow.get("name", ""))))[:80] or "workflow")


def _lines(value: Any, place: str, key: str = "", comma: str = "") -> Iterator[tuple[str, str]]:
    """JSON with one value to a line, each with the Python expression that leads to it."""
    if isinstance(value, dict):
        members: Sequence[tuple[Any, Any]] = list(value.items())
    elif isinstance(value, list):
        members = list(enumerate(value))
    else:
        yield place, f"{key}{json.dumps(value, ensure_ascii=False)}{comma}"
        return
    opening, closing = ("{", "}") if isinstance(value, dict) else ("[", "]")
    yield place, key + opening
    for name, item in members:
        inner_key = f"{json.dumps(name, ensure_ascii=False)}: " if isinstance(value, dict) else ""
        yield from _lines(item, f"{place}[{name!r}]", inner_key, ",")
    yield place, closing + comma


def _texts_from(path: Path, seen: set[Path]) -> Iterator[str]:
    """The text of a workflow file and of those that it includes. A shipped workflow names no function of the user's."""
    file = next((Path(name) for name in (str(path), f"{path}.json") if os.path.isfile(name)), None)
    if file is None or file.resolve() in seen or not os.access(file, os.R_OK):
        return
    seen.add(file.resolve())
    # Without its zero bytes, a file in UTF-16 shows its names too.
    text = file.read_bytes().replace(b"\0", b"").decode("utf-8", "replace")
    if '"cfield-provenance"' in text:
        return  # It lists its own plugins, as they were.
    yield text
    for listed in re.findall(r'"include"\s*:\s*(\[[^\]]*\]|"[^"]*")', text):
        for name in re.findall(r'"([^"]*)"', listed):
            yield from _texts_from(file.parent / name, seen)
