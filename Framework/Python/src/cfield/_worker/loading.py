"""Imports a plugin file, and tells the user's own modules from installed ones."""

import importlib
import importlib.util
import sys
import sysconfig
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

_INSTALLED = [Path(sysconfig.get_path(name)) for name in ("stdlib", "platstdlib")] + [Path(__file__).parent.parent]

# Each of the user's source files as it was first read. The key and the import both take this, so they cannot differ.
sources: dict[Path, bytes] = {}


def source_of(file: Path) -> bytes:
    if file not in sources:
        sources[file] = SourceFileLoader("", str(file)).get_data(str(file))
    return sources[file]


def is_installed(file: str) -> bool:
    """Whether a file belongs to Python, to a package that pip or the system installed, or to cfield."""
    path = Path(file)
    in_packages = "site-packages" in path.parts or "dist-packages" in path.parts
    return in_packages or any(path.is_relative_to(folder) for folder in _INSTALLED)


def load(path: Path) -> None:
    """Runs the file as Python would import it, with its folder on the path."""
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _FreshFinder())
    root, parts = path.parent, [] if path.stem == "__init__" else [path.stem]
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root, parts = root.parent, [root.name, *parts]
    sys.path.insert(0, str(root))
    if root != path.parent:
        sys.path.append(str(path.parent))
        importlib.import_module(".".join(parts))
        return

    # A file may share its name with a module that is in use, such as "signal".
    name = path.stem if path.stem.isidentifier() and path.stem not in sys.modules else "cfield_plugin_file"
    loader = _FreshLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    sys.modules[name] = importlib.util.module_from_spec(spec)
    loader.exec_module(sys.modules[name])


class _FreshLoader(SourceFileLoader):
    """Compiles the source each time. Cached bytecode misses an edit that keeps the file's size within one second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(source_of(Path(self.path)), self.path)


class _FreshFinder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        # An editable install has a finder of its own.
        later = [finder for finder in sys.meta_path[sys.meta_path.index(self) + 1 :] if hasattr(finder, "find_spec")]
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in later)), None)
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader) and not is_installed(spec.origin):
            spec.loader = _FreshLoader(name, spec.origin)
            return spec
        return None
