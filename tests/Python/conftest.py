"""The tests use the installed wheel, as in CI, or else the package and the tool of a Debug build."""

import os
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]
BUILT_PACKAGE = str(REPOSITORY / "Framework/CField.Cli/bin/Debug/net10.0/python")
sys.path.append(BUILT_PACKAGE)


def pytest_configure(config):
    # The gases here are too small and too short for their own good.
    config.addinivalue_line("filterwarnings", "ignore:.*(too short|its target|in equilibrium|cutoff shapes|all alike)")


@pytest.fixture(scope="session", autouse=True)
def environment(tmp_path_factory):
    """All tests share one store, so that the small gas is simulated once. Their subprocesses find the same package."""
    import cfield

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CFIELD_CACHE", str(tmp_path_factory.mktemp("store")))
        patch.setenv("CFIELD_THREADS", "1")
        patch.setenv("PYTHONPATH", str(Path(cfield.__file__).parent.parent), prepend=os.pathsep)
        patch.chdir(tmp_path_factory.mktemp("shared"))
        yield


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, whose name needs quoting."""
    here = tmp_path / "Jürgen's runs"
    here.mkdir()
    monkeypatch.chdir(here)
    return here
