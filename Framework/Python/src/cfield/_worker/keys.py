"""The key under which a function's results are stored.

It covers the function's code and all that the code can reach: other functions and classes, captured values, and the
source of the user's own modules. Comments, docstrings and unrelated functions in the same file stay out of it.
Installed libraries enter by name. `ledger` adds what shows only as the function runs.

Stored runs are found by these keys. So whatever is added here must add nothing for a function that does not need it.
"""

import contextlib
import dis
import functools
import hashlib
import importlib
import importlib.util
import io
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from cfield import _plugins
from cfield._worker import randomness, states
from cfield._worker.libraries import Libraries, code_files
from cfield._worker.loading import is_installed, source_of

# Raise this when the same function would give other results, as when the arguments change their meaning.
_RESULTS_VERSION = 1

_WITHOUT_CONTENT = (type(threading.Lock()), type(threading.RLock()))
_RANDOM = {"random", "rvs"}
_DYNAMIC = {"globals", "vars", "eval", "exec", "__import__", "import_module"}
_BY_NAME = {"getattr", "attrgetter", "__dict__", "modules", *_DYNAMIC}
_LOADS_GLOBAL = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
_IMPORT = re.compile(r"\bfrom\s+(\w+)[\w.]*\s+import\b|(?:^|[;:])\s*import\s+([\w., \t]+)", re.MULTILINE)

# Python gives these to every module.
_OF_ANY_MODULE = {*dir(ModuleType), *vars(ModuleType("")), "__file__", "__path__", "__cached__", "__builtins__"}

# These differ from job to job on a cluster.
_OF_THE_JOB = re.compile(r"SLURM_.*|TMPDIR|HOSTNAME|CUDA_VISIBLE_DEVICES")


class NoKey(Exception):
    """The function uses something whose changes cannot be seen."""


class Key:
    """The `digest` of a plugin's function, and what was learnt on the way."""

    def __init__(self, function: Callable[..., Any]) -> None:
        declaration = getattr(function, _plugins.ATTRIBUTE)
        self.home = _plugins.namespace_of(function)
        self.file = Path(self.home.get("__file__") or "").absolute()
        self.hash = hashlib.sha256()
        self.seen: dict[int, tuple[int, object]] = {}
        self.files: set[Path] = set()
        self.modules: list[ModuleType] = []
        self.libraries = Libraries(self.home.get("__name__", ""))
        self.names: set[str] = set()
        self.written_names: set[str] = set()  # Only those in code that the user wrote.
        self.texts: set[str] = set()
        self.variable = "a default"

        options = [(option["name"], option["unit"], option["meanings"]) for option in declaration["options"]]
        try:
            self.add((_RESULTS_VERSION, declaration["kind"], options, function))
            self.add_attributes()
            self.add_surroundings()
        except RecursionError:
            mistake = f"it uses '{self.variable}', which is nested too deeply to tell whether it has changed."
            raise NoKey(mistake) from None
        self.digest = self.hash.hexdigest()[:32]
        self.option_types = repr([(option["type"], option["is_tuple"]) for option in declaration["options"]])
        self.finds_by_name = bool(self.written_names & _BY_NAME)
        self.uses_its_folder = "__file__" in self.written_names

    def add_attributes(self) -> None:
        """A module's source does not show what it computed or read on import. So the attributes in use count too."""
        done: set[tuple[int, str]] = set()
        while missing := [(owner, name) for owner, name in self.attributes_in_use() if (id(owner), name) not in done]:
            for owner, name in missing:
                done.add((id(owner), name))
                self.add_variable(name, vars(owner)[name] if isinstance(owner, ModuleType) else getattr(owner, name))

    def attributes_in_use(self) -> Iterator[tuple[Any, str]]:
        for module in self.modules:
            yield from ((module, name) for name in sorted(self.names & vars(module).keys() - _OF_ANY_MODULE))

        # Such names as __name__, __doc__ and __match_args__ count only if the code asks for them.
        special = sorted(name for name in self.written_names if name.startswith("__"))
        for _, owner in self.seen.values() if special else []:
            if isinstance(owner, (FunctionType, type)) and not self.libraries.define(owner):
                asked = (name for name in special if states.is_data(getattr(owner, name, None)))
                yield from ((owner, name) for name in asked if name not in ("__module__", "__dict__", "__globals__"))

    def add_surroundings(self) -> None:
        if self.names & _RANDOM:
            self.note(randomness.state())
        if self.written_names & {"environ", "getenv"}:
            for name in sorted(self.texts & os.environ.keys()):
                if not _OF_THE_JOB.fullmatch(name):
                    self.note(name, os.environ[name])

    def note(self, *words: object) -> None:
        self.hash.update(repr(words).encode("utf-8", "backslashreplace"))

    def add(self, value: Any) -> None:
        if type(value) in states.PLAIN:
            self.note(value)
            self.texts.update([value] if isinstance(value, str) else [])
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

    def add_or_else(self, add: Callable[[], None], instead: Callable[[], str | None]) -> None:
        """Adds something if it can be keyed. If not, leaves no trace of the attempt, and notes what `instead` gives."""
        state = self.hash.copy(), set(self.files), list(self.modules), self.variable
        count = len(self.seen)
        try:
            add()
        except NoKey:
            if (name := instead()) is None:
                raise
            self.hash, self.files, self.modules, self.variable = state
            while len(self.seen) > count:
                self.seen.popitem()
            self.note(name)

    def add_new(self, value: Any) -> None:
        kind = type(value)
        if kind is list:
            self.add_items("list", value)
        elif kind in (dict, MappingProxyType):
            self.add_items("dict", value.items())
        elif kind in (set, frozenset):
            self.add_items("set", sorted(value, key=_order))
        elif kind in (np.ndarray, np.memmap) and not value.dtype.hasobject:
            self.note("array", str(value.dtype), value.shape)
            self.hash.update(value.tobytes())
        elif isinstance(value, ModuleType):
            self.add_module(value)
        elif isinstance(value, CodeType):
            self.add_code(value)
        elif self.libraries.define(value):
            self.note("library", value.__module__, value.__qualname__)
            self.libraries.use(value.__module__)
        elif callable(value):
            add: Callable[[Any], None] = self.add_function if kind is FunctionType else self.add_object
            add = self.add_class if isinstance(value, type) else add
            self.add_or_else(lambda: add(value), lambda: self.libraries.name_of(value))
        else:
            self.add_object(value)

    def add_function(self, function: FunctionType) -> None:
        code, namespace = function.__code__, function.__globals__
        if namespace is vars(functools) and hasattr(function, "registry"):
            # The rest of a singledispatch function is a cache.
            self.add(("dispatch", function.registry))
            return

        attributes = {name: value for name, value in vars(function).items() if name != _plugins.ATTRIBUTE}
        self.add(("function", code, function.__defaults__, function.__kwdefaults__, attributes))
        for name, cell in zip(code.co_freevars, function.__closure__ or ()):
            with contextlib.suppress(ValueError):  # The cell is still empty.
                self.add_variable(name, cell.cell_contents)

        module = sys.modules.get(namespace.get("__name__", ""))
        if module is not None and not self.libraries.is_own(module):
            self.libraries.use(module.__name__)
            return
        if module is not None and vars(module) is namespace and namespace is not self.home:
            self.add_module(module)
        self.add_reach(code, namespace)

    def add_reach(self, code: CodeType, namespace: dict[str, Any]) -> None:
        """The global variables that the code reads, and the modules that it imports as it runs."""
        instructions = list(_instructions(code))
        is_generated = code.co_filename == "<string>" and code.co_name.startswith("__")  # As by @dataclass.
        hidden = {name for name in namespace if name.startswith("__")} if is_generated else _OF_ANY_MODULE
        for index, instruction in enumerate(instructions):
            name = instruction.argval
            if instruction.opcode in dis.hasname and not is_generated:
                self.written_names.add(name)
            if instruction.opname == "MATCH_CLASS" and instruction.arg:
                self.written_names.add("__match_args__")
            if instruction.opname in _LOADS_GLOBAL and name in namespace and name not in hidden:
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
            if states.is_behaviour(name, member) or (callable(member) and self.libraries.is_own_class(type(member))):
                self.add_variable(name, member)
        if self.libraries.is_own_class(type(kind)):
            self.add(type(kind))
        for name, field in vars(kind).get("__dataclass_fields__", {}).items():
            if field.metadata:
                self.add_variable(name, field.metadata)

    def add_object(self, value: Any) -> None:
        """Any other value is taken apart as pickle would."""
        is_own = self.libraries.is_own_class(type(value))
        if value is os.environ:
            self.written_names.add("environ")
        elif isinstance(value, property):
            self.add((value.fget, value.fset))
        elif isinstance(value, functools.cached_property):
            self.add(value.func)
        elif callable(value) and (inner := getattr(value, "__wrapped__", None)) is not None:
            self.add((type(value), inner))
            if not self.libraries.offer(value):
                self.add_held(states.held_by_wrapper(value, is_own))
        elif isinstance(value, classmethod):
            self.add(value.__func__)
        elif isinstance(value, _WITHOUT_CONTENT) or (isinstance(value, io.IOBase) and not value.readable()):
            self.note(type(value).__name__)
        else:
            try:
                parts = states.parts_of(value)
            except Exception:
                raise NoKey(
                    f"it uses '{self.variable}', which holds a {type(value).__name__}. Nothing can tell whether that "
                    "has changed. Read what you need from it beforehand, or name its file in an option of type Path."
                ) from None
            self.add(parts)
            if is_own:
                self.add_held(states.left_out(value, parts))
        if is_own and id(type(value)) not in self.seen:
            self.add(type(value))

    def add_held(self, attributes: dict[str, Any]) -> None:
        """Such attributes may also be open files and the like, which count by their names."""
        for name, item in attributes.items():
            self.add_or_else(functools.partial(self.add, (name, item)), lambda: name)

    def add_module(self, module: ModuleType) -> None:
        self.note("module", module.__name__)
        if self.libraries.is_own(module) and module.__name__ != "__main__" and module not in self.modules:
            self.modules.append(module)
            self.add_source(module.__name__.split(".")[0])
        elif not self.libraries.is_own(module):
            self.libraries.use(module.__name__)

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
        own = [Path(place) for place in places if name == self.libraries.home or not is_installed(place)]
        for place in own:
            for file in sorted(code_files(place)) if folders else [place]:
                self.add_file(file)
        if places and not own:
            self.libraries.use(name)
        return bool(own)

    def add_file(self, file: Path) -> None:
        if file in self.files or not file.is_file():
            return
        self.files.add(file)
        content = source_of(file)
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


def _order(member: Any) -> str:
    """A set's order must not depend on where its members lie in memory."""
    text = repr(member)
    if " at 0x" in text:
        text = re.sub(r" at 0x\w+", "", text + repr(getattr(member, "__dict__", "")))
    return text
