"""Notices the files that a function opens, and the folders that it lists, as it runs."""

import contextlib
import fnmatch
import functools
import glob
import hashlib
import os
import sys
import threading
import time
from collections.abc import Iterator, Set
from pathlib import Path
from typing import Any

from cfield._worker import loading

# A kind, "file" or "pattern", and a name.
Source = tuple[str, str]

# A larger file is known by its size and date.
_MOST_BYTES = 256 << 20
_WRITING = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND
_SYSTEM = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/share/", "/usr/lib")
_CACHES = {"__pycache__", ".cache", ".config", ".matplotlib"}

# These read source for imports and tracebacks.
_MACHINERY = {"importlib", "_frozen_importlib_external", "zipimport", "linecache", "tokenize"}
_STARTS_PROGRAM = {"subprocess.Popen", "os.system", "os.posix_spawn", "os.fork"}
_LISTS = {"os.listdir", "os.scandir"}
_EVENTS = {"open", "os.rename", "ctypes.dlopen", "glob.glob/2", "pathlib.Path.glob", "pathlib.Path.rglob"}
_EVENTS |= _LISTS | _STARTS_PROGRAM


def fingerprint(source: Source) -> str:
    """A hash of a file's content, or of the names that match a pattern. Empty if there is nothing."""
    kind, name = source
    try:
        if kind == "pattern":
            names = sorted(glob.glob(name, recursive=True))
            root = os.path.commonpath([name, *names])
            return digest(repr([os.path.relpath(found, root or ".") for found in names]).encode()) if names else ""
        status = os.stat(name)
        if status.st_size > _MOST_BYTES:
            return f"{status.st_size} bytes at {status.st_mtime_ns}"
        is_settled = abs(time.time() - status.st_mtime) > 2
        hash_of: Any = _hash_of if is_settled else _hash_of.__wrapped__
        return str(hash_of(name, (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)))
    except (OSError, ValueError):
        return ""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


@functools.cache
def _hash_of(name: str, stamp: tuple[int, ...]) -> str:
    return digest(Path(name).read_bytes()) if os.path.isfile(name) else ""


class Watcher:
    """Listens to Python's audit events. What the user's code has written itself is no input, and is left out."""

    def __init__(self) -> None:
        self.folder = os.getcwd()
        self.written: set[str] = set()
        self.opened: dict[Source, str] | None = None
        self.ignored: Set[str] = frozenset()
        self.has_run_program = False
        self.inside = threading.local()
        self.sees_hdf5 = False
        sys.addaudithook(self.hear)

    @contextlib.contextmanager
    def watching(self, ignored: Set[str] = frozenset()) -> Iterator[dict[Source, str]]:
        """Gives a dict that afterwards holds what was read meanwhile, each with its fingerprint."""
        found: dict[Source, str] = {}
        opened: dict[Source, str] = {}
        modules_before, started = len(loading.sources), time.time()
        self.watch_hdf5()
        self.opened, self.ignored, self.has_run_program = opened, ignored, False
        try:
            yield found
        finally:
            self.opened = None
            for source, before in opened.items():
                after = fingerprint(source)
                if not self.is_own_output(source, started, is_gone=bool(before) and not after):
                    found[source] = before if after == before else f"changing at {time.time()}"
            for file, content in list(loading.sources.items())[modules_before:]:
                found["file", str(file)] = digest(content)

    def is_own_output(self, source: Source, started: float, is_gone: bool) -> bool:
        kind, name = source
        path = os.path.abspath(name)
        if is_gone or path in self.written:
            return True
        if kind == "pattern":
            return self.has_run_program or bool(fnmatch.filter(self.written, path))
        # The file system's clock runs up to a tick behind.
        return self.has_run_program and os.path.exists(path) and os.path.getmtime(path) > started - 0.02

    def hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in _EVENTS or self.opened is None or getattr(self.inside, "hook", False):
            return
        self.inside.hook = True
        try:
            caller = sys._getframe(1).f_globals
            if caller.get("__name__", "").split(".")[0] not in _MACHINERY:
                self.take(event, arguments, caller)
        except (TypeError, ValueError, OSError):
            pass  # It is a descriptor, or no valid name. If that is a mistake, the user's own call will say so.
        finally:
            self.inside.hook = False

    def take(self, event: str, arguments: tuple[Any, ...], caller: dict[str, Any]) -> None:
        if event in _STARTS_PROGRAM:
            self.has_run_program = True
            return
        name = os.fsdecode(arguments[1] if event == "os.rename" else arguments[0] or ".")
        if event == "os.rename" or (event == "open" and arguments[2] & _WRITING):
            self.written.add(os.path.abspath(name))
        elif event in ("open", "ctypes.dlopen"):
            # That a file is missing may decide a result too.
            if os.path.isfile(name) or (event == "open" and arguments[1] is not None and not os.path.exists(name)):
                self.note("file", name)
        elif event == "glob.glob/2":
            self.note("pattern", os.path.join(glob.escape(os.fsdecode(arguments[2] or "")), name))
        elif event not in _LISTS:
            depth = "**" if event == "pathlib.Path.rglob" else ""
            self.note("pattern", os.path.join(glob.escape(name), depth, os.fspath(arguments[1])))
        elif sys._getframe(2).f_code.co_name == "iterdir" or not loading.is_installed(caller.get("__file__", "")):
            self.note("pattern", os.path.join(glob.escape(name), "*"))

    def note(self, kind: str, name: str) -> None:
        path = os.path.abspath(name)
        if loading.is_installed(path) or path.startswith(_SYSTEM) or _CACHES.intersection(Path(path).parts):
            return
        source = kind, path if os.path.isabs(name) else os.path.relpath(path, self.folder)
        if self.opened is not None and source not in self.opened and path not in self.ignored:
            self.opened[source] = fingerprint(source)

    def watch_hdf5(self) -> None:
        """h5py opens its files in C, where Python raises no event."""
        kind = None if self.sees_hdf5 else getattr(sys.modules.get("h5py"), "File", None)
        if kind is None:
            return
        self.sees_hdf5 = True
        construct = kind.__init__

        @functools.wraps(construct)
        def announced(file: object, name: object, mode: str = "r", *more: Any, **named: Any) -> None:
            self.hear("open", (name, mode, os.O_RDONLY if mode == "r" else os.O_WRONLY))
            construct(file, name, mode, *more, **named)

        kind.__init__ = announced
