"""Reads a plugin's options from its function's signature and docstring."""

import enum
import inspect
import json
import math
import numbers
import re
import types
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, ForwardRef, Literal, Union, get_args, get_origin

from cfield._messages import Message

_SCALARS = {bool: "bool", int: "int", float: "float", str: "str", Path: "path"}
_ALLOWED = "bool, int, float, str, Path, a Literal or an Enum of choices, or a list or tuple of one of these"

# "name: text" or "name (type): text" in Google's style, ":param name: text" in Sphinx's, "name : type" in NumPy's.
_PLAIN_ENTRY = r"^(?P<indent> *)(?::param (?:\S+ )?)?{name}(?: \([^)\n]*\))?:(?P<text>.*(?:\n(?P=indent) +\S.*)*)"
_NUMPY_ENTRY = r"^(?P<indent> *){name}(?: :.*)?(?P<text>(?:\n(?P=indent) +\S.*)+)"


@dataclass(frozen=True)
class Option:
    """An option's unit and limits, as in `width: Annotated[float, Option("um", positive=True)] = 2`.

    A workflow may write any unit of the same dimension, and the function gets a number in this one.
    For a unit alone, `Annotated[float, "um"]` is enough.
    """

    unit: str | None = None
    min: float | None = None
    max: float | None = None
    positive: bool = False


def declare(parameter: inspect.Parameter, docstring: str, namespace: dict[str, Any]) -> Message:
    """What the tool needs to know of one option. A mistake is a TypeError that completes "option 'x' …"."""
    default = parameter.default
    is_required = default is parameter.empty
    hint, limits, is_optional = _unwrap(_hint(parameter, namespace))
    is_tuple = get_origin(hint) is tuple
    item, count = _item_of(hint)
    if item is not None:
        hint, inner_limits, _ = _unwrap(item)
        limits = limits if inner_limits == Option() else inner_limits

    choices = list(get_args(hint)) if get_origin(hint) is Literal else []
    choices = list(hint) if isinstance(hint, enum.EnumMeta) else choices
    if not choices and hint not in _SCALARS:
        raise TypeError(f"cannot have the type {getattr(hint, '__name__', hint)}. Use {_ALLOWED}")
    if limits != Option() and hint not in (int, float):
        raise TypeError("has a unit or a limit, which only a number can have")
    by_name = isinstance(hint, enum.EnumMeta)
    spellings = [_spelling(choice.name.replace("_", " ") if by_name else choice) for choice in choices]
    if len(set(spellings)) < len(choices):
        raise TypeError("has choices that a workflow cannot tell apart")

    written = None if is_required or default is None else _written(default, limits.unit, dict(zip(choices, spellings)))
    return {
        "name": parameter.name,
        "description": _help(parameter.name, docstring),
        "type": "choice" if choices else _SCALARS[hint],
        "many": item is not None,
        "is_tuple": is_tuple,
        "count": count,
        "choices": spellings,
        "meanings": choices,
        "required": is_required,
        "optional": is_optional or default is None,
        "default": None if written is None else to_json(written),
        **asdict(limits),
    }


def convert(option: Message, value: Any) -> Any:
    """The argument for a value that the tool has checked."""
    if value is None:
        return None
    if option["type"] == "path" and not option["many"]:
        if len(value) != 1:
            raise ValueError(f"the option '{option['name']}' takes one file, not {len(value)}")
        return Path(value[0])
    if not option["many"]:
        return _convert_item(option, value)
    items = [_convert_item(option, item) for item in value]
    return tuple(items) if option["is_tuple"] else items


def to_json(value: Any) -> str:
    """JSON as the tool reads it from a flag, where text with two slashes would count as a path."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False).replace("//", "/\\/")


def _convert_item(option: Message, item: Any) -> Any:
    if option["type"] == "choice":
        return option["meanings"][item]
    return next(kind for kind, name in _SCALARS.items() if name == option["type"])(item)


def _hint(parameter: inspect.Parameter, namespace: dict[str, Any]) -> Any:
    hint, default = parameter.annotation, parameter.default
    hint = hint.__forward_arg__ if isinstance(hint, ForwardRef) else hint
    if isinstance(hint, str):
        try:
            return eval(hint, dict(namespace))
        except Exception as error:
            raise TypeError(f"has the annotation '{hint}', which cannot be read: {error}") from None
    if hint is not parameter.empty:
        return hint
    if default is parameter.empty or default is None:
        raise TypeError(f"needs a type or a default, as in '{parameter.name}: float = 1.0'")
    if isinstance(default, (list, tuple)) and default:
        return types.GenericAlias(list, _plain_type(default[0]))
    return _plain_type(default)


def _plain_type(value: Any) -> type:
    kinds: list[tuple[type, type]] = [(enum.Enum, type(value)), (bool, bool), (Path, Path)]
    kinds += [(numbers.Integral, int), (numbers.Real, float)]
    return next((plain for kind, plain in kinds if isinstance(value, kind)), type(value))


def _unwrap(hint: Any) -> tuple[Any, Option, bool]:
    """Takes off Annotated, "| None" and aliases, in any order."""
    limits, is_optional = Option(), False
    while True:
        arguments = get_args(hint)
        if get_origin(hint) is Annotated:
            hint = arguments[0]
            for note in arguments[1:]:
                limits = Option(note) if isinstance(note, str) else note if isinstance(note, Option) else limits
        elif get_origin(hint) in (Union, types.UnionType) and len(arguments) == 2 and type(None) in arguments:
            hint, is_optional = next(kind for kind in arguments if kind is not type(None)), True  # noqa: E721
        elif inner := getattr(hint, "__value__", None) or getattr(hint, "__supertype__", None):
            hint = inner  # It comes from a type statement or from NewType.
        else:
            return hint, limits, is_optional


def _item_of(hint: Any) -> tuple[Any, int]:
    """The type of a list's items, or None; and the length that it must have, or 0."""
    origin, arguments = get_origin(hint), get_args(hint)
    if not arguments:
        return None, 0
    if origin in (list, Sequence) or (origin is tuple and arguments[-1] is Ellipsis):
        return arguments[0], 0
    if origin is tuple and all(item == arguments[0] for item in arguments):
        return arguments[0], len(arguments)
    return None, 0


def _spelling(choice: Any) -> str:
    return "-".join(str(choice).lower().split())


def _written(default: Any, unit: str | None, choices: dict[Any, str]) -> Any:
    """A default as a workflow would write it."""
    if isinstance(default, (list, tuple)):
        return [_written(item, unit, choices) for item in default]
    if choices:
        return choices.get(default) or _spelling(default)
    if isinstance(default, Path):
        return str(default.absolute())
    if isinstance(default, (bool, str)):
        return default
    if not isinstance(default, numbers.Real) or not math.isfinite(default):
        raise TypeError(f"has the default {default!r}, which a workflow cannot write. For no limit, use None")
    number = _plain_type(default)(default)
    return f"{number!r} {unit}" if unit else number


def _help(name: str, docstring: str) -> str:
    for entry in (_PLAIN_ENTRY, _NUMPY_ENTRY):
        if found := re.search(entry.format(name=re.escape(name)), docstring, re.MULTILINE):
            text = " ".join(found["text"].split())
            return text[:1].upper() + text[1:]
    return ""
