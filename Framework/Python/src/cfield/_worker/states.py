"""What an object or a class holds, for its part in a key."""

import copyreg
import enum
import functools
import gc
import struct
import threading
import weakref
from collections.abc import Iterator, MappingView
from types import FunctionType, MethodType
from typing import Any

import numpy as np

from cfield import _plugins

PLAIN = (type(None), type(Ellipsis), bool, int, float, complex, str, bytes)

# What functools.update_wrapper copies from a function to its wrapper.
_COPIED = {*functools.WRAPPER_ASSIGNMENTS, "__wrapped__", "__annotations__", "__signature__", _plugins.ATTRIBUTE}

# Since Python 3.14, functions under these names work out a class's annotations when they are asked for.
_LAZY_ANNOTATIONS = ("__annotate__", "__annotate_func__")


def parts_of(value: Any) -> Any:
    """A value taken apart as pickle would, or by hand where pickle cannot. It raises if neither can."""
    if isinstance(value, weakref.ref):
        return "weak", value()
    if isinstance(value, (MappingView, memoryview)):
        return "view", value.tolist() if isinstance(value, memoryview) else list(value)  # type: ignore[call-overload]
    if isinstance(value, struct.Struct):
        return "struct", value.format
    if isinstance(value, threading.local):
        return type(value), vars(value)
    if isinstance(value, np.ufunc) and value.__name__.endswith("(vectorized)"):
        # np.frompyfunc offers no other way to its function.
        return "ufunc", value.nin, value.nout, [part for part in gc.get_referents(value) if not isinstance(part, dict)]
    reduce = copyreg.dispatch_table.get(type(value))
    parts = reduce(value) if reduce else value.__reduce_ex__(4)
    return parts if isinstance(parts, str) else tuple(list(p) if isinstance(p, Iterator) else p for p in parts)


def attributes_of(value: Any) -> dict[str, Any]:
    """An object's own attributes, slots included."""
    slots = copyreg._slotnames(type(value))  # type: ignore[attr-defined]
    found = {name: getattr(value, name) for name in slots if hasattr(value, name)} | getattr(value, "__dict__", {})
    return {name: item for name, item in found.items() if name not in _COPIED}


def left_out(value: Any, parts: Any) -> dict[str, Any]:
    """The attributes that a class of the user's keeps out of its pickles."""
    if isinstance(value, enum.Enum):
        return {}
    state = parts[2] if isinstance(parts, tuple) and len(parts) > 2 else None
    saved = [part for part in (state if isinstance(state, tuple) else [state]) if isinstance(part, dict)]
    attributes = attributes_of(value)
    return {name: item for name, item in attributes.items() if not any(part.get(name, saved) is item for part in saved)}


def held_by_wrapper(wrapper: Any, is_own: bool) -> dict[str, Any]:
    """What an object with __wrapped__ holds besides that function."""
    if isinstance(wrapper, MethodType):
        return {"self": wrapper.__self__, "function": wrapper.__func__}
    held = attributes_of(wrapper)
    if not is_own:
        # A library's wrapper, such as a compiler's, also holds caches and ids. Its settings are plain data.
        is_public = {name: not name.startswith("_") and is_data(item) for name, item in held.items()}
        held = {name: item for name, item in held.items() if is_public[name] or isinstance(item, functools.partial)}
    if isinstance(wrapper, functools.partial):
        held |= {"func": wrapper.func, "args": wrapper.args, "keywords": wrapper.keywords}
    return {name: item for name, item in held.items() if item is not wrapper.__wrapped__}


def is_behaviour(name: str, member: Any) -> bool:
    """Whether a member of a class is the user's, rather than Python's own bookkeeping."""
    if not name.startswith("__"):
        return name != "_abc_impl"
    is_method = isinstance(member, (FunctionType, classmethod, staticmethod, property, functools.partialmethod))
    is_wrapper = not isinstance(member, type) and hasattr(member, "__wrapped__")
    return name not in _LAZY_ANNOTATIONS and (is_method or is_wrapper or isinstance(member, functools.partial))


def is_data(value: Any) -> bool:
    """Whether it is plain data, other than None, False or an empty container."""
    if isinstance(value, (np.ndarray, np.generic, np.dtype)):
        return True
    if type(value) in (tuple, list, set, frozenset, dict):
        items = value.items() if isinstance(value, dict) else value
        return bool(value) and all(type(item) in PLAIN or is_data(item) for item in items)
    return type(value) in PLAIN and value is not None and value is not False
