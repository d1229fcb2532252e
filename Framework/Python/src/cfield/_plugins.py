"""The decorators that turn a function into a plugin.

A decorated function stays an ordinary function, which a test can call. Its first parameters are what the tool hands
over, and the others are options for workflows to set. The docstring's first paragraph is its help.
"""

import functools
import inspect
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from types import MethodType
from typing import Any, TypeVar, overload

from cfield import _options
from cfield._messages import Message

Function = TypeVar("Function", bound=Callable[..., Any])

ATTRIBUTE = "_cfield_plugin"

# The newest function of each name, so that running a cell again replaces the old one.
registry: dict[str, Callable[..., Any]] = {}

_KEYS_OF_ANY_STEP = ("use", "of", "over", "where", "seed")


def declaration_of(function: object) -> Message | None:
    """What a decorator found out about a function; None if it has none."""
    found = getattr(function, ATTRIBUTE, None) if callable(function) else None
    return found if isinstance(found, dict) else None


def namespace_of(function: Any) -> dict[str, Any]:
    """The globals of the code behind a function, a partial or a callable object."""
    function = inspect.unwrap(function)
    if isinstance(function, functools.partial):
        return namespace_of(function.func)
    namespace: dict[str, Any] = getattr(function, "__globals__", getattr(type(function).__call__, "__globals__", {}))
    return namespace


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    if isinstance(function, functools.partial):
        # After update_wrapper, it would show the inner function's defaults in place of its own arguments.
        function = functools.partial(function.func, *function.args, **function.keywords)
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        # An annotation may name what is imported only for a type checker, or defined further down.
        return inspect.signature(function, annotation_format=Format.FORWARDREF)
    return inspect.signature(function)


def _declaring_file() -> str | None:
    """The module at whose top level the decorator is being applied. None in a cell, a script or a function."""
    frame = inspect.currentframe()
    while frame and frame.f_globals is globals():
        frame = frame.f_back
    if frame is None or frame.f_code.co_name != "<module>" or frame.f_globals.get("__name__") == "__main__":
        return None
    file = frame.f_code.co_filename
    return os.path.abspath(file) if file.endswith(".py") and file == frame.f_globals.get("__file__") else None


@dataclass(frozen=True)
class Kind:
    """A decorator. Write `@cfield.observable`, or `@cfield.observable(name="my-name")` to choose the plugin's name."""

    name: str
    inputs: tuple[str, ...]
    """The first parameters, under any names."""
    extras: tuple[str, ...] = ()
    """What else the tool hands over to a function that has a parameter of this name."""
    reserved: tuple[str, ...] = ("use",)
    """Names that mean something else in a workflow."""

    @overload
    def __call__(self, function: Function, *, name: str = "") -> Function:
        ...

    @overload
    def __call__(self, function: None = None, *, name: str = "") -> Callable[[Function], Function]:
        ...

    def __call__(self, function: Callable[..., Any] | None = None, *, name: str = "") -> Any:
        if function is None:
            return lambda later: self._register(later, name)
        if not callable(function):
            raise TypeError(f"to name a plugin, write @cfield.{self.name}(name={function!r})")
        return self._register(function, name)

    def _register(self, function: Callable[..., Any], name: str) -> Callable[..., Any]:
        if isinstance(function, MethodType):
            # A method takes no attribute.
            function = functools.update_wrapper(functools.partial(function), function)
        name = name or str(getattr(function, "__name__", ""))
        if not re.fullmatch(r"\w[\w-]{0,63}", name):
            raise TypeError(f"'{name}' cannot name a plugin. Write @cfield.{self.name}(name=\"my-name\").")

        parameters = list(_signature(function).parameters.values())
        inputs, others = parameters[: len(self.inputs)], parameters[len(self.inputs) :]
        if len(inputs) < len(self.inputs) or any(given.kind > given.POSITIONAL_OR_KEYWORD for given in inputs):
            raise TypeError(f"@cfield.{self.name} needs a function like {name}({', '.join(self.inputs)}, …).")

        docstring = inspect.getdoc(function) or ""
        summary = re.split(r"\n\s*\n|\n(?=Args:|Parameters|:param)", docstring)[0]
        namespace = namespace_of(function)
        options = [parameter for parameter in others if parameter.name not in self.extras]
        declaration = {
            "name": name,
            "kind": self.name,
            "file": _declaring_file(),
            "description": " ".join(summary.split()) or f"The Python function {name}.",
            "extras": [parameter.name for parameter in others if parameter.name in self.extras],
            "options": [self._option(name, parameter, docstring, namespace) for parameter in options],
        }
        vars(function)[ATTRIBUTE] = declaration  # Not setattr, which a frozen dataclass refuses.
        registry[name] = function
        return function

    def _option(self, plugin: str, parameter: inspect.Parameter, docstring: str, namespace: dict[str, Any]) -> Message:
        try:
            if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
                raise TypeError("must be an ordinary named parameter")
            if parameter.name in self.reserved:
                hint = " For random numbers, take a parameter 'rng'." if parameter.name == "seed" else ""
                raise TypeError(f"has a name that workflows reserve.{hint} Rename it")
            return _options.declare(parameter, docstring, namespace)
        except TypeError as mistake:
            raise TypeError(f"the option '{parameter.name}' of '{plugin}' {mistake}.") from None


def declare_wrapper(function: Callable[..., Any]) -> None:
    """A wrapper round a plugin has only a copy of its declaration, which stands for the inner function."""
    declaration = declaration_of(function)
    if declaration is not None and declaration is declaration_of(getattr(function, "__wrapped__", None)):
        inner = registry.get(declaration["name"])
        kind: Kind = globals()[declaration["kind"]]
        kind(function, name=declaration["name"])
        registry[declaration["name"]] = inner or function


observable = Kind("observable", ("sample",), ("rng",), (*_KEYS_OF_ANY_STEP, "series"))
"""f(sample) measures one `Sample`, and returns a dict of numbers and curves. The tool averages them."""

source = Kind("source", ("sample",), ("rng",), _KEYS_OF_ANY_STEP)
"""f(sample) returns what one `Sample` becomes: a complex field on the same grid, or a real image.

An image covers the sample's box. For another field of view about the same middle, return (image, (width, height)).
"""

fitter = Kind("fitter", ("x", "y"), ("errors", "gas"), (*_KEYS_OF_ANY_STEP, "x", "y"))
"""f(x, y) fits a curve, and returns a dict of parameters. It is repeated on jackknife replicas for their errors."""

step = Kind("step", ("inputs",), ("rng",), _KEYS_OF_ANY_STEP)
"""f(inputs) works on earlier results, and returns a dict of numbers and columns. It is repeated like a fitter."""

potential = Kind("potential", ("x", "y"), ("t",))
"""f(x, y) or f(x, y, t) gives V in nK, for meshes in µm from the middle of the box, and a time in ms."""

term = Kind("term", ("psi", "x", "y"), ("t",))
"""f(psi, x, y) or f(psi, x, y, t) adds a term to the equation. It returns its energy E in nK, and δE/δψ*.

All are [y, x] arrays in µm, from the middle of the box. It must work on any grid, and conserve the atoms.
"""

action = Kind("action", ("psi", "x", "y"), ("gas", "rng"))
"""f(psi, x, y) returns the field after an instant of an experiment. Each shot has its own `rng`."""

fringe_fitter = Kind("fringe_fitter", ("image", "x", "z"))
"""f(image, x, z) finds the fringes in image[z, x], and returns a `FringeProfile`."""

dislocation_detector = Kind("dislocation_detector", ("profile",))
"""f(profile) returns the positions, in µm, of the dislocations in a `FringeProfile`."""
