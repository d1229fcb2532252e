"""The key under which a function's results are stored.

It covers the function's code and all that the code can reach: other functions and classes, captured values, and the
source of the user's own modules. Comments, docstrings and unrelated functions in the same file stay out of it.
Installed libraries enter by name alone.
"""

import contextlib
import copyreg
import dis
import functools
import hashlib
import importlib
import importlib.util
import inspect
import io
import re
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from cfield import _plugins
from cfield._worker import randomness
from cfield._worker.loading import is_installed

# Raise this when the same function would give other results, as when the arguments change their meaning.
_RESULTS_VERSION = 1

_PLAIN = (type(None), type(Ellipsis), bool, int, float, complex, str, bytes)
_WITHOUT_CONTENT = (type(threading.Lock()), type(threading.RLock()))
_RANDOM = {"random", "rvs"}
_DYNAMIC = {"globals", "vars", "eval", "exec", "__import__", "import_module"}
_IMPORT = re.compile(r"\bfrom\s+(\w+)[\w.]*\s+import\b|(?:^|[;:])\s*import\s+([\w., \t]+)", re.MULTILINE)


class NoKey(Exception):
    """The function uses something whose changes cannot be seen."""


def key_of(function: Callable[..., Any]) -> str:
    declaration = getattr(function, _plugins.ATTRIBUTE)
    options = [(option["name"], option["unit"], option["meanings"]) for option in declaration["options"]]
    key = _Key(home=getattr(inspect.unwrap(function), "__globals__", {}))
    try:
        key.add((_RESULTS_VERSION, declaration["kind"], options, function))
        key.add_attributes()
        if key.names & _RANDOM:
            key.note(randomness.state())
        return key.hash.hexdigest()[:32]
    except RecursionError:
        raise NoKey(f"it uses '{key.variable}', which is nested too deeply to tell whether it has changed.") from None


class _Key:
    def __init__(self, home: dict[str, Any]) -> None:
        self.home = home
        self.hash = hashlib.sha256()
        self.seen: dict[int, tuple[int, object]] = {}
        self.files: set[Path] = set()
        self.modules: list[ModuleType] = []
        self.names: set[str] = set()
        self.variable = "a default"

    def add_attributes(self) -> None:
        """A module's source does not show what it computed or read on import. So the attributes in use count too."""
        done: set[tuple[str, str]] = set()
        while missing := [
            (module, name)
            for module in self.modules
            for name in sorted(self.names & vars(module).keys())
            if (module.__name__, name) not in done and not name.startswith("__")
        ]:
            for module, name in missing:
                done.add((module.__name__, name))
                self.add_variable(name, vars(module)[name])

    def note(self, *words: object) -> None:
        self.hash.update(repr(words).encode("utf-8", "backslashreplace"))

    def add(self, value: Any) -> None:
        if type(value) in _PLAIN:
            self.note(value)
        elif type(value) is tuple:
            self.add_items("tuple", value)
        elif id(value) in self.seen:
            self.note("again", self.seen[id(value)][0])
        else:
            # Holding the value keeps its id from being used again.
            self.seen[id(value)] = len(self.seen), value
            self.add_new(value)

    def add_items(self, kind: str, items: Any) -> None:
        self.note(kind, len(items))
        for item in items:
            self.add(item)

    def add_variable(self, name: str, value: Any) -> None:
        outer, self.variable = self.variable, name
        self.add((name, value))
        self.variable = outer

    def add_new(self, value: Any) -> None:
        kind = type(value)
        if kind is list:
            self.add_items("list", value)
        elif kind in (dict, MappingProxyType):
            self.add_items("dict", value.items())
        elif kind in (set, frozenset):
            self.add_items("set", sorted(value, key=repr))
        elif kind in (np.ndarray, np.memmap) and not value.dtype.hasobject:
            self.note("array", str(value.dtype), value.shape)
            self.hash.update(value.tobytes())
        elif isinstance(value, ModuleType):
            self.add_module(value)
        elif isinstance(value, CodeType):
            self.add_code(value)
        elif self.is_from_library(value):
            self.note("library", value.__module__, value.__qualname__)
        elif isinstance(value, FunctionType):
            self.add_function(value)
        elif isinstance(value, type):
            self.add_class(value)
        else:
            self.add_object(value)

    def is_own(self, module: ModuleType) -> bool:
        file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", [])), None)
        is_sibling = module.__name__.split(".")[0] == self.home.get("__name__", "").split(".")[0]
        return is_sibling or module.__name__ == "__main__" or (file is not None and not is_installed(file))

    def is_from_library(self, value: Any) -> bool:
        """Whether it is a function or class that an installed module offers under its name."""
        if not isinstance(value, (FunctionType, BuiltinFunctionType, type)):
            return False
        module = sys.modules.get(getattr(value, "__module__", None) or "")
        if module is None or self.is_own(module):
            return False
        found: object = module
        for name in value.__qualname__.split("."):
            found = getattr(found, name, None)
        return found is value or module.__name__ == "builtins"

    def add_function(self, function: FunctionType) -> None:
        code, namespace = function.__code__, function.__globals__
        attributes = {name: value for name, value in vars(function).items() if name != _plugins.ATTRIBUTE}
        self.add(("function", code, function.__defaults__, function.__kwdefaults__, attributes))
        for name, cell in zip(code.co_freevars, function.__closure__ or ()):
            with contextlib.suppress(ValueError):  # The cell is still empty.
                self.add_variable(name, cell.cell_contents)

        module = sys.modules.get(namespace.get("__name__", ""))
        if module is not None and not self.is_own(module):
            return
        if module is not None and vars(module) is namespace and namespace is not self.home:
            self.add_module(module)
        self.add_reach(code, namespace)

    def add_reach(self, code: CodeType, namespace: dict[str, Any]) -> None:
        """The global variables that the code reads, and the modules that it imports as it runs."""
        instructions = list(_instructions(code))
        for index, instruction in enumerate(instructions):
            name = instruction.argval
            if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in namespace and not name.startswith("__"):
                self.add_variable(name, namespace[name])
            elif instruction.opname == "IMPORT_NAME":
                level, members = (before.argval for before in instructions[index - 2 : index])
                self.add_import("." * level + name, members or (), namespace.get("__package__"))

        # Such code can reach anything in its file, and any module that it names in a string.
        if _DYNAMIC & {instruction.argval for instruction in instructions if instruction.opcode in dis.hasname}:
            self.add_file(Path(code.co_filename))
            for instruction in instructions:
                if instruction.opcode in dis.hasconst and isinstance(instruction.argval, str):
                    self.add_source(instruction.argval.split(".")[0])

    def add_code(self, code: CodeType) -> None:
        self.note("code", code.co_argcount, code.co_varnames, code.co_names, code.co_cellvars, code.co_freevars)
        self.note(getattr(code, "co_exceptiontable", b""))
        self.names.update(code.co_names)
        for instruction in dis.get_instructions(code):
            self.note(instruction.opname)
            if instruction.opcode in dis.hasconst:
                self.add(code.co_consts[instruction.arg or 0])
            else:
                self.note(instruction.arg)

    def add_class(self, kind: type) -> None:
        self.add(("class", kind.__name__, kind.__bases__))
        for name, member in sorted(vars(kind).items()):
            is_bookkeeping = name.startswith("__") or name == "_abc_impl"
            if isinstance(member, (FunctionType, classmethod, staticmethod)) or not is_bookkeeping:
                self.add_variable(name, member)

    def add_object(self, value: Any) -> None:
        """Any other value is taken apart as pickle would."""
        if isinstance(value, property):
            self.add((value.fget, value.fset))
        elif isinstance(value, functools.cached_property):
            self.add(value.func)
        elif callable(value) and (inner := getattr(value, "__wrapped__", None)) is not None:
            self.add((type(value), inner))
        elif isinstance(value, classmethod):
            self.add(value.__func__)
        elif isinstance(value, _WITHOUT_CONTENT) or (isinstance(value, io.IOBase) and not value.readable()):
            self.note(type(value).__name__)
        else:
            try:
                reduce = copyreg.dispatch_table.get(type(value))
                parts = reduce(value) if reduce else value.__reduce_ex__(4)
            except Exception:
                raise NoKey(
                    f"it uses '{self.variable}', which holds a {type(value).__name__}. Nothing can tell whether that "
                    "has changed. Read what you need from it beforehand, or name its file in an option of type Path."
                ) from None
            self.add(parts if isinstance(parts, str) else tuple(_listed(part) for part in parts))

    def add_module(self, module: ModuleType) -> None:
        self.note("module", module.__name__)
        if self.is_own(module) and module.__name__ != "__main__" and module not in self.modules:
            self.modules.append(module)
            self.add_source(module.__name__.split(".")[0])

    def add_import(self, name: str, members: tuple[str, ...], package: str | None) -> None:
        """Imports one of the user's modules now, so that the code that runs later is the code in the key."""
        if name.startswith(".") or self.add_source(name.split(".")[0]):
            for inner in (name, *(f"{name}{'' if name.endswith('.') else '.'}{member}" for member in members)):
                try:
                    module = importlib.import_module(inner, package)
                except Exception:
                    continue  # It is no module, or else the call will raise the same in the user's own code.
                self.add(module)

    def add_source(self, name: str) -> bool:
        """Adds all files of a top-level module or package, if it is one of the user's."""
        try:
            spec = importlib.util.find_spec(name) if name.isidentifier() else None
        except (ImportError, ValueError):
            return False
        if spec is None:
            return False
        folders = list(spec.submodule_search_locations or [])
        places = folders or ([spec.origin] if spec.origin and spec.has_location else [])
        is_sibling = name == self.home.get("__name__", "").split(".")[0]
        own = [Path(place) for place in places if is_sibling or not is_installed(place)]
        for place in own:
            for file in sorted(place.rglob("*.py")) if folders else [place]:
                self.add_file(file)
        return bool(own)

    def add_file(self, file: Path) -> None:
        if file in self.files or not file.is_file():
            return
        self.files.add(file)
        content = file.read_bytes()
        self.hash.update(content.replace(b"\r\n", b"\n"))
        for package, listed in _IMPORT.findall(content.decode("utf-8", "replace")):
            for name in [package] if package else re.findall(r"(?:^|,)\s*(\w+)", listed):
                self.add_source(name)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Those of the code, and of the functions and comprehensions inside it."""
    yield from (instruction for instruction in dis.get_instructions(code) if instruction.opname != "EXTENDED_ARG")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _listed(part: Any) -> Any:
    return list(part) if isinstance(part, Iterator) else part
