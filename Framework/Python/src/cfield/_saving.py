"""Saves what lives only in this process, such as a notebook's functions, as files that the tool can read.

Each file is named after its content and kept in the store. So a cluster's nodes find it, and the run's provenance can
be run again.
"""

import base64
import hashlib
import linecache
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cfield import _pickling, _plugins
from cfield._errors import InputError

_RESTORER = '''"""A function from a notebook or script, saved by cfield.run for Python {version}."""

from cfield._saving import restore

restore(
    format=1,
    version={version!r},
    folders={folders!r},
    sources={sources!r},
    pickled={pickled!r},
)
'''


def save_function(function: Callable[..., Any], folder: Path) -> Path:
    """A Python file that declares the plugin: its own if it has one, else one that restores it as it is now."""
    declaration = getattr(function, _plugins.ATTRIBUTE)
    if declaration["file"]:
        return Path(declaration["file"])

    name = declaration["name"]
    try:
        pickled, sources = _pickling.dumps((function, declaration))
    except Exception as error:
        raise InputError(f"'{name}' uses something that cannot be sent to another process: {error}") from None

    text = _RESTORER.format(
        version=_python_version(),
        folders=[os.path.abspath(entry) for entry in sys.path],
        sources=sources,
        pickled=base64.b64encode(pickled).decode(),
    ).encode()
    return write_once(folder / f"{name}-{hashlib.sha256(text).hexdigest()[:16]}.py", lambda file: file.write(text))


def restore(format: int, version: str, folders: list[str], sources: dict[str, str], pickled: str) -> None:
    """Brings a saved function back. Saved files call this, so its parameters must stay."""
    if format != 1:
        raise InputError(f"it has format {format}, from a newer CField.")
    if version != _python_version():
        raise InputError(f"it was saved by Python {version}, and this is {_python_version()}. Run the notebook again.")
    sys.path[:0] = folders
    for file, source in sources.items():
        linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    function, declaration = pickle.loads(base64.b64decode(pickled))
    vars(function)[_plugins.ATTRIBUTE] = declaration

    # A module that it imports may declare plugins too, but those come from their own file, if at all.
    _plugins.registry.clear()
    _plugins.registry[declaration["name"]] = function


def _python_version() -> str:
    return f"{sys.version_info.major}.{sys.version_info.minor}"


def write_once(path: Path, write: Callable[[Any], object]) -> Path:
    """Writes under a temporary name and then renames, so that the file is either whole or absent."""
    if path.exists():
        return path
    temporary = path.with_name(f".cfield-{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("w+b") as file:
            write(file)
        os.replace(temporary, path)
    except OSError as error:
        raise InputError(f"cannot write '{path}': {error.strerror}.") from None
    finally:
        if temporary.is_file():
            temporary.unlink()
    return path
