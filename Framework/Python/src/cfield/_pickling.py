"""Pickles a notebook's function, with the ordinary things that cloudpickle alone refuses or loses.

Saved files call the functions here, so their names and parameters must stay.
"""

import functools
import importlib
import io
import linecache
import struct
import sys
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any

_NAMED_TYPES = {"NewType": "__supertype__", "TypeAliasType": "__value__"}

# A library knows these by their identity, so a copy will not do.
_MARKERS = {"dataclasses._FIELD_BASE", "dataclasses._MISSING_TYPE", "_contextvars.ContextVar"}
_MARKERS |= {"numpy.core._ufunc_config._unspecified", "numpy._core._ufunc_config._unspecified"}


def dumps(value: object) -> tuple[bytes, dict[str, str]]:
    """The pickle, and the text of each cell in it, for tracebacks."""
    import cloudpickle

    sources: dict[str, str] = {}

    class Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
        def persistent_id(self, value: object) -> None:
            if isinstance(value, CodeType) and value.co_filename not in sources:
                sources[value.co_filename] = "".join(linecache.getlines(value.co_filename))

        def reducer_override(self, value: Any) -> Any:
            if type(value) is FunctionType and getattr(value, "__annotate__", None):
                _settle_annotations(value)
            recipe = _recipe(value) or super().reducer_override(value)
            if isinstance(value, type) and issubclass(value, tuple) and isinstance(recipe, tuple):
                # A NamedTuple needs this, and cloudpickle before 2.2.1 leaves it out of the class's first namespace.
                for namespace in (part for part in recipe[1] if isinstance(part, dict)):
                    namespace.setdefault("__module__", value.__module__)
                if hasattr(value, "_fields") and len(recipe) > 1:
                    # Its stated base would run NamedTuple's own checks again, on a class that is finished.
                    bases = (value.__bases__ if isinstance(part, tuple) else part for part in recipe[1])
                    recipe = (recipe[0], tuple(bases), *recipe[2:])
            return recipe

    pickled = io.BytesIO()
    Pickler(pickled).dump(value)
    return pickled.getvalue(), sources


def cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def dispatching(registry: dict[type, Callable[..., Any]]) -> Any:
    function = functools.singledispatch(registry[object])
    for kind, method in registry.items():
        function.register(kind, method)
    return function


def partial_method(function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    return functools.partialmethod(function, *arguments, **keywords)


def _recipe(value: Any) -> tuple[Any, ...] | None:
    """A function and its arguments, which make the value again."""
    kind = type(value)
    name = f"{kind.__module__}.{kind.__name__}"
    if name == "functools._lru_cache_wrapper" and value.__module__ == "__main__":
        return cached, (value.__wrapped__, value.cache_parameters())
    if kind is FunctionType and value.__globals__ is vars(functools) and hasattr(value, "registry"):
        return (dispatching, (dict(value.registry),)) if value.__module__ == "__main__" else None
    if kind is functools.partialmethod:
        return partial_method, (value.func, value.args, value.keywords)
    if kind is struct.Struct:
        return kind, (value.format,)
    if kind.__module__ == "typing" and kind.__name__ in _NAMED_TYPES and value.__module__ == "__main__":
        return kind, (value.__name__, getattr(value, _NAMED_TYPES[kind.__name__]))
    if name in _MARKERS:
        modules = [sys.modules[path] for path in sorted(sys.modules) if path.split(".")[0] in ("dataclasses", "numpy")]
        for module in modules:
            for attribute, item in vars(module).items():
                if item is value:
                    return getattr, (module, attribute)
    return None


def _settle_annotations(function: Any) -> None:
    """Pickling works out lazy annotations, which fails for a name that only a type checker knows."""
    try:
        function.__annotations__
    except NameError:
        annotationlib = importlib.import_module("annotationlib")
        function.__annotations__ = annotationlib.get_annotations(function, format=annotationlib.Format.STRING)
