"""Installed libraries, which enter a key by name rather than by their code."""

import functools
import hashlib
import importlib.util
import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, ModuleType

from cfield._worker.loading import is_installed

# These keep their results from one version to the next, to round-off, so an update repeats no simulation.
_STEADY = {"cfield", "numpy", "scipy", "pandas", "xarray", "h5py", "matplotlib", *sys.stdlib_module_names}

# A larger package is known by its version.
_MOST_FILES = 100

# The flag of a class that was made as the program ran.
_IS_HEAP_TYPE = 1 << 9


class Libraries:
    """Tells what belongs to them from the user's own code, and remembers the packages that are `used`."""

    def __init__(self, home: str) -> None:
        # The package that holds the plugin is the user's, even if it is installed.
        self.home = home.split(".")[0]
        self.used: set[str] = set()

    def use(self, module: str) -> None:
        self.used |= {module.split(".")[0]} - _STEADY

    def is_own(self, module: ModuleType) -> bool:
        file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", [])), None)
        is_sibling = module.__name__.split(".")[0] == self.home
        return is_sibling or module.__name__ == "__main__" or (file is not None and not is_installed(file))

    def is_own_class(self, kind: type) -> bool:
        module = sys.modules.get(kind.__module__)
        return bool(kind.__flags__ & _IS_HEAP_TYPE) and (module is None or self.is_own(module))

    def offer(self, value: object) -> bool:
        """Whether an installed module offers this very object under the object's own name."""
        module, name = sys.modules.get(getattr(value, "__module__", None) or ""), getattr(value, "__qualname__", None)
        if module is None or self.is_own(module) or not isinstance(name, str):
            return False
        found: object = module
        for part in name.split("."):
            found = getattr(found, part, None)
        return found is value

    def define(self, value: object) -> bool:
        """Whether it is a function or class of Python's, or one that an installed module offers."""
        if not isinstance(value, (FunctionType, BuiltinFunctionType, type)):
            return False
        # A class that exec made in an empty namespace also claims to be from "builtins".
        is_made = isinstance(value, FunctionType) or (isinstance(value, type) and value.__flags__ & _IS_HEAP_TYPE)
        return self.offer(value) or (getattr(value, "__module__", None) == "builtins" and not is_made)

    def name_of(self, value: object) -> str | None:
        """Searches for it, since a library's function may be any kind of object, and need not know its own name."""
        names = [
            f"{path}.{name}"
            for path, module in list(sys.modules.items())
            if type(module) is ModuleType
            for name, item in list(vars(module).items())
            if item is value and not self.is_own(module)
        ]
        if not names:
            return None
        plainest = min(names, key=lambda name: (name.count("._"), len(name), name))
        self.use(plainest)
        return plainest


@functools.cache
def fingerprint(name: str) -> str:
    """What changes when a package is installed again with other code, as a group's own often is under one version."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if spec is None:
        return ""
    folders = [Path(folder) for folder in spec.submodule_search_locations or []]
    inside = itertools.chain.from_iterable(code_files(folder) for folder in folders)
    files = list(itertools.islice(inside, _MOST_FILES + 1)) if folders else [Path(spec.origin or "")]
    if len(files) > _MOST_FILES:
        from importlib import metadata

        try:
            return metadata.version(name)
        except metadata.PackageNotFoundError:
            files = [file for folder in folders for file in code_files(folder)]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files) if file.is_file())).hexdigest()[:32]


def code_files(folder: Path) -> Iterator[Path]:
    """A package's source and compiled extensions."""
    return itertools.chain.from_iterable(folder.rglob(pattern) for pattern in ("*.py", "*.so", "*.pyd"))
