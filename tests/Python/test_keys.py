"""An edit is never answered from the store, and what changes no result changes no key."""

import subprocess
import sys
from pathlib import Path

import pytest

FILES = {
    "plugin.py": '''
import dataclasses, functools
import numpy as np
import cfield
import helpers
from package.inner import shift

WEIGHTS = np.zeros(5000) + (np.arange(5000) == 2500) * 1.5
SETTINGS = {"names": {"a", "b"}, "spline": np.poly1d([1, 2])}
UNUSED = 1
np.random.seed(21)

@dataclasses.dataclass
class Window:
    width: float = 0.25
    def size(self):
        return self.width * 7

@functools.lru_cache
def cached(power=4):
    return 2**power

def make(offset):
    return lambda: offset
closure = make(11)

def unrelated():
    return "one"

@cfield.observable
def measure(sample):
    """Some help."""
    import lazy
    # A comment.
    terms = [WEIGHTS.sum() for _ in SETTINGS["names"]]
    own = sum(terms) + Window().size() + cached() + closure() + np.random.normal() + 0.5
    return own + helpers.scale() + helpers.TABLE + lazy.C + shift()
''',
    "helpers.py": "TABLE = float(open('table.txt').read())\ndef scale():\n    import deep\n    return deep.B * 3\n",
    "deep.py": "B = 5\n",
    "lazy.py": "C = 6\n",
    "table.txt": "8",
    "package/__init__.py": "",
    "package/inner.py": "def shift():\n    from . import other\n    return other.D\n",
    "package/other.py": "D = 9\n",
}

PRINT_KEY = """
import pathlib
from cfield import _plugins
from cfield._worker import keys, loading, randomness
randomness.seed()
loading.load(pathlib.Path("plugin.py").absolute())
print(keys.Key(_plugins.registry["measure"]).digest)
"""


def key_with(file="plugin.py", old="", new=""):
    """The key that a fresh worker finds after one edit."""
    assert old in FILES[file]
    Path("package").mkdir(exist_ok=True)
    for name, text in FILES.items():
        Path(name).write_text(text.replace(old, new) if name == file and old else text)
    ended = subprocess.run([sys.executable, "-c", PRINT_KEY], capture_output=True, text=True)
    return ended.stdout.strip() or ended.stderr


@pytest.fixture(scope="module")
def original():
    return key_with()


@pytest.mark.parametrize(
    "file, old, new",
    [
        ("plugin.py", "+ 0.5", "- 0.5"),
        ("plugin.py", "* 1.5", "* 1.6"),
        ("plugin.py", "[1, 2]", "[1, 3]"),
        ("plugin.py", "0.25", "0.35"),
        ("plugin.py", "* 7", "* 8"),
        ("plugin.py", "power=4", "power=5"),
        ("plugin.py", "make(11)", "make(12)"),
        ("plugin.py", "seed(21)", "seed(22)"),
        ("helpers.py", "* 3", "* 4"),
        ("deep.py", "5", "6"),
        ("lazy.py", "6", "7"),
        ("table.txt", "8", "9"),
        ("package/other.py", "9", "1"),
    ],
)
def test_an_edit_changes_the_key(original, file, old, new):
    edited = key_with(file, old, new)

    assert len(edited) == len(original) == 32 and edited != original


@pytest.mark.parametrize(
    "old, new",
    [
        ("# A comment.", "# Two\n    # lines."),
        ("Some help", "Better help"),
        ('"one"', '"two"'),
        ("USED = 1", "USED = 2"),
    ],
)
def test_a_comment_or_an_unrelated_edit_in_another_folder_keeps_it(original, old, new):
    assert key_with("plugin.py", old, new) == original


def test_a_value_whose_changes_cannot_be_seen_is_named():
    assert "it uses 'closure', which holds a TextIOWrapper" in key_with("plugin.py", "make(11)", "open('table.txt')")
