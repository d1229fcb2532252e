"""What the tests share."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]

GAS = {"use": "equilibrium", "box": "16 um", "cutoff": "3 /um", "temperature": "$temperature", "samples": 128}
TEMPERATURES = ["150 nK", "180 nK"]


def with_gas(**steps):
    """A small gas at two temperatures, and further steps."""
    return {"sweep": {"temperature": TEMPERATURES}, "steps": {"gas": GAS, **steps}}


def command(*arguments, code=0, **variables):
    """Runs `cfield`, checks its exit code, and gives what it printed."""
    ended = subprocess.run(
        [sys.executable, "-m", "cfield", *map(str, arguments)],
        env={**os.environ, **variables},
        capture_output=True,
        encoding="utf-8",
    )
    assert ended.returncode == code, ended.stdout + ended.stderr
    return ended.stdout + ended.stderr


def require(is_there, what):
    """Skips visibly where something is missing, except in CI, which has it all."""
    if not is_there:
        assert os.environ.get("CI") != "true", f"CI lacks {what}."
        pytest.skip(f"This test needs {what}.")


def wait_until(condition, what):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, f"Gave up waiting until {what}."
        time.sleep(0.05)


def processes_in(folder):
    """The ids of the other live processes whose working folder this is."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if os.readlink(process / "cwd") == str(folder) and int(process.name) != os.getpid():
                found.append(int(process.name))
        except OSError:
            pass
    return found
