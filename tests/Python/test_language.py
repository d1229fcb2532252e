"""Ordinary Python is accepted, and wherever it holds a number, that number is in the key."""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import REPOSITORY, command, require

import cfield

PRELUDE = """
import abc, collections, contextlib, dataclasses, enum, functools, operator, os, struct, sys, threading, types, typing
import numpy as np
import cfield

def scaled(x=1, gain=1):
    return gain * x
"""

# Each defines value(), which gives NUMBER.
AS_RELEASED = {
    "closure": "def make(a): return lambda: a\nvalue = make(NUMBER)",
    "default": "def value(*, a=NUMBER): return a",
    "partial": "value = functools.partial(scaled, gain=NUMBER)",
    "cached": "@functools.cache\ndef value(): return NUMBER",
    "wraps": "@functools.wraps(scaled)\ndef value(): return scaled() * NUMBER",
    "attribute": "def value(): return value.a\nvalue.a = NUMBER",
    "dataclass": "@dataclasses.dataclass(frozen=True, slots=True)\nclass P:\n a: float = NUMBER\nvalue = lambda: P().a",
    "factory": "@dataclasses.dataclass\nclass P:\n a: int = dataclasses.field(default_factory=lambda: NUMBER)\n"
    "value = lambda: P().a",
    "named-tuple": "class P(typing.NamedTuple):\n a: float = NUMBER\nvalue = lambda: P().a",
    "enum": "class E(enum.Enum):\n A = NUMBER\nchosen = E.A\nvalue = lambda: chosen.value",
    "flag": "class E(enum.IntFlag):\n A = NUMBER\nvalue = lambda: int(E.A)",
    "class": "class C(abc.ABC):\n a: int = NUMBER\n @staticmethod\n def one(): return 1\n"
    " @classmethod\n def get(cls) -> int: return cls.a * cls.one()\nvalue = C.get",
    "object": "class C:\n def __init__(self, a):\n  super().__init__()\n  self.a = a\n"
    " @property\n def b(self): return self.a\nc = C(NUMBER)\nvalue = lambda: c.b",
    "generic": "T = typing.TypeVar('T')\nclass C(typing.Generic[T]):\n a = NUMBER\nvalue = lambda: C[int]().a",
    "protocol": "class P(typing.Protocol):\n def f(self): return NUMBER\nclass C(P): pass\nvalue = lambda: C().f()",
    "context": "@contextlib.contextmanager\ndef c(): yield NUMBER\ndef value():\n with c() as a: return a",
    "match": "def value():\n match {'a': [NUMBER]}:\n  case {'a': [int() as a]} if (b := a): return b",
    "namespace": "s = types.SimpleNamespace(a=collections.deque([NUMBER]))\nvalue = lambda: s.a[0]",
    "array": "A = np.full(3, NUMBER)\nvalue = lambda: np.mean(A)",
}
OTHERS = {
    "wrapped-partial": "value = functools.update_wrapper(functools.partial(scaled, gain=NUMBER), scaled)",
    "wrapper": "class W:\n def __init__(self, f, a):\n  functools.update_wrapper(self, f)\n  self._a = [a]\n"
    " def __call__(self): return self._a[0]\nvalue = W(scaled, NUMBER)",
    "slotted-wrapper": "class W:\n __slots__ = '__wrapped__', 'a'\n def __call__(self): return self.a\n"
    "value = W()\nvalue.__wrapped__, value.a = scaled, NUMBER",
    "wrapped-method": "class C:\n @functools.wraps(scaled)\n def f(self): return self.a\n"
    "c = C()\nc.a = NUMBER\nvalue = c.f",
    "cached-call": "class C:\n @functools.cache\n def __call__(self): return NUMBER\nvalue = C()",
    "partial-call": "class C:\n def f(self, a): return a\n __call__ = functools.partialmethod(f, NUMBER)\nvalue = C()",
    "metaclass": "class M(type):\n def __call__(cls): return NUMBER\nclass value(metaclass=M): pass",
    "unpickled": "class C:\n def __getstate__(self): return {}\nc = C()\nc.a, c.log = NUMBER, open(__file__)\n"
    "value = lambda: c.a",
    "singleton": "class C:\n a = NUMBER\n def __reduce__(self): return 'c'\nc = C()\nvalue = lambda: c.a",
    "array-subclass": "class A(np.ndarray): pass\na = np.ones(2).view(A)\na.gain = NUMBER\nvalue = lambda: a.gain",
    "private-global": "__GAIN = NUMBER\nvalue = lambda: __GAIN",
    "special-attribute": "class C:\n __gain__ = NUMBER\nvalue = lambda: C.__gain__",
    "name": "def fNUMBER(): pass\nfs = [fNUMBER]\nvalue = lambda: int(fs[0].__name__[1])",
    "match-args": "class C:\n a2, a3 = 2, 3\n __match_args__ = ('aNUMBER',)\n"
    "def value():\n match C():\n  case C(a): return a",
    "metadata": "@dataclasses.dataclass\nclass P:\n a: int = dataclasses.field(metadata={'n': NUMBER})\n"
    "from dataclasses import fields\nvalue = lambda: fields(P)[0].metadata['n']",
    "dispatch": "@functools.singledispatch\ndef f(x): pass\n@f.register\ndef _(x: int): return NUMBER\n"
    "f(1)\nvalue = lambda: f(1)",
    "dispatched-method": "class C:\n @functools.singledispatchmethod\n def f(self, x): return NUMBER\n"
    "value = lambda: C().f(1)",
    "ufunc": "f = np.frompyfunc(lambda x: NUMBER, 1, 1)\nvalue = lambda: f(0)",
    "vectorized": "f = np.vectorize(lambda x: NUMBER)\nf(0)\nvalue = lambda: f(0)",
    "view": "v = {'a': NUMBER}.values()\nvalue = lambda: sum(v)",
    "struct": "s = struct.Struct('NUMBERb')\nvalue = lambda: s.size",
    "exec": "made = {}\nexec('class C: a = NUMBER', made)\nC = made['C']\nvalue = lambda: C.a",
    "environment": "value = lambda: int(os.environ['GAIN'])",
    "getenv": "from os import getenv\nNAME = 'GAIN'\nvalue = lambda: int(getenv(NAME))",
    "from-numpy": "from numpy import mean, sqrt, r_\nfrom numpy.fft import fft2\nfrom numpy.linalg import norm\n"
    "value = lambda: mean(sqrt(r_[1])) * norm(fft2([[NUMBER]]))",
    "from-scipy": "from scipy.fft import fft2\nfrom scipy.special import j0\nfrom scipy.stats import uniform\n"
    "value = lambda: abs(fft2([[NUMBER]])[0, 0]) * j0(0) * uniform.pdf(0.5)",
    "spline": "from scipy.interpolate import CubicSpline\ns = CubicSpline([0, 1], [NUMBER, 1])\nvalue = lambda: s(0)",
    "recursive": "@functools.cache\ndef f(n): return f(n - 1) if n else NUMBER\nvalue = lambda: f(3)",
    "errstate": "@np.errstate(all='ignore')\ndef value(): return NUMBER",
}
if sys.version_info >= (3, 12):
    OTHERS["type-parameters"] = (
        "type Number = int | float\nclass C[T: Number]:\n a: T = NUMBER\n"
        " def get[U](self, u: U) -> T: return typing.cast(T, typing.cast(Number, self.a))\nvalue = lambda: C().get(0)"
    )
if sys.version_info >= (3, 14):
    OTHERS["lazy-annotations"] = "@dataclasses.dataclass\nclass P:\n a: Unknown = NUMBER\nvalue = lambda: P().a"
    OTHERS["template"] = "text = t'{NUMBER}'\nvalue = lambda: text.values[0]"
CASES = AS_RELEASED | OTHERS

PRINT_KEYS = """
import json, sys, types
from cfield._worker import keys, randomness
found = {}
for name, source in json.load(sys.stdin).items():
    module = sys.modules["plugin"] = types.ModuleType("plugin")
    module.__file__ = "plugin.py"
    try:
        exec(compile(source + "\\n@cfield.observable\\ndef mine(sample): return value()", "cell", "exec"), vars(module))
        randomness.seed()
        found[name] = keys.Key(module.mine).digest, float(module.mine(None))
    except Exception as error:
        found[name] = "", repr(error)
print(json.dumps(found))
"""


def keys_with(number):
    Path("plugin.py").touch()
    sources = {name: PRELUDE + source.replace("NUMBER", str(number)) for name, source in CASES.items()}
    variables = {**os.environ, "GAIN": str(number)}
    run = [sys.executable, "-c", PRINT_KEYS]
    return json.loads(subprocess.check_output(run, input=json.dumps(sources), env=variables, text=True))


@pytest.fixture(scope="module")
def keys():
    return keys_with(2), keys_with(2), keys_with(3)


@pytest.mark.parametrize("case", CASES)
def test_the_key_is_steady_and_follows_the_number(keys, case):
    (key, value), (again, _), (other_key, other_value) = (found[case] for found in keys)
    require("scipy" not in CASES[case] or importlib.util.find_spec("scipy"), "SciPy")

    assert (value, other_value) == (2, 3)
    assert key == again != other_key


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="Each version of Python has keys of its own.")
def test_released_keys_stand(keys):
    released = json.loads((REPOSITORY / "tests/Data/releases/1.1.0/python-keys.json").read_text())

    assert {case: keys[0][case][0] for case in AS_RELEASED} == released


# These need the environment, or tell pickle to do what loses their number.
ONLY_IN_FILES = {"environment", "getenv", "unpickled", "singleton", "array-subclass", "ufunc"}
ROUND_TRIP = """
import json, pathlib, runpy, sys
from cfield import _plugins, _saving
from cfield._worker import keys
for name, cell in json.loads(pathlib.Path("cells.json").read_text()).items():
    try:
        if sys.argv[1] == "save":
            space = {"__name__": "__main__", "__file__": "cells.json"}
            exec(cell + "\\n@cfield.observable\\ndef mine(sample): return value()", space)
            _saving.save_function(space["mine"], pathlib.Path(name))
        else:
            runpy.run_path(str(next(pathlib.Path(name).glob("*.py"))))
            assert keys.Key(_plugins.registry["mine"]).digest and _plugins.registry["mine"](None) == 2
    except Exception as error:
        print(name, repr(error))
"""

DECLARED = """
import dataclasses, enum, functools, typing
import cfield

class Side(enum.Enum):
    LEFT = 1
    FAR_RIGHT = 5

Length = typing.Annotated[float, "um"]
Count = typing.NewType("Count", int)

def density(sample, gain=1.0):
    return {"value": gain * (abs(sample.psi) ** 2).mean()}

@dataclasses.dataclass(frozen=True)
class Scaled:
    gain: float
    note: "Unknown" = None
    def __call__(self, sample):
        return density(sample, self.gain)
    def doubled(self, sample):
        return density(sample, 2 * self.gain)

@cfield.observable
def typed(sample: "Unknown", side: Side = Side.LEFT, reach: Length = 1, count: Count = 2):
    return {"value": side.value * reach * count}

cfield.observable(Scaled(2), name="object")
cfield.observable(Scaled(3).doubled)
cfield.observable(functools.update_wrapper(functools.partial(density, gain=5.0), density))
"""


@pytest.mark.parametrize("place", ["file", "script"])
def test_any_callable_with_any_spelling_of_its_types_is_a_plugin(place):
    source = DECLARED.replace("\nLength", "\ntype Length") if sys.version_info >= (3, 12) else DECLARED
    source = source.replace('"Unknown"', "Unknown") if sys.version_info >= (3, 14) else source
    np.save("psi.npy", np.full((8, 8), 1 + 0j))
    steps = {name: {"use": name, "of": "f"} for name in ("typed", "object", "doubled", "density")}
    steps["typed"] |= {"side": "far-right", "reach": "3000 nm"}
    Path("w.json").write_text(json.dumps({"steps": {"f": {"use": "fields", "input": "psi.npy"}, **steps}}))

    if place == "file":
        Path("mine.py").write_text(source)
        command("run", "w.json", "--plugins", "mine.py", PYTHONSAFEPATH="1")
    else:
        Path("mine.py").write_text(source + "cfield.run('w.json')")
        subprocess.run([sys.executable, "mine.py"], check=True)

    assert list(cfield.open("results/w").summary.filter(regex="value$").iloc[0]) == [30, 2, 6, 5]


def test_all_of_it_survives_the_way_from_a_notebook():
    """Each case is a cell of its own, whose function is pickled."""
    require(importlib.util.find_spec("scipy"), "SciPy")
    cells = {name: source for name, source in CASES.items() if name not in ONLY_IN_FILES}
    Path("cells.json").write_text(
        json.dumps({name: PRELUDE + cell.replace("NUMBER", "2") for name, cell in cells.items()})
    )

    for stage in ("save", "restore"):
        ended = subprocess.run([sys.executable, "-c", ROUND_TRIP, stage], capture_output=True, text=True)
        assert (ended.stdout, ended.returncode) == ("", 0), ended.stderr


def test_the_worker_finds_its_package_with_a_safe_path():
    start = Path(cfield._tool.command()[-1]).parent / "python" / "start_worker.py"
    variables = {**os.environ, "PYTHONSAFEPATH": "1", "PYTHONPATH": ""}

    greeting = subprocess.check_output([sys.executable, start, str(os.getpid())], input=b"", env=variables)

    assert greeting.startswith(b"cfield-worker")
