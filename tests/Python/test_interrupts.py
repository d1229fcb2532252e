"""An interrupt saves the work and leaves no process."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import GAS, processes_in, wait_until, with_gas

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="These tests look for processes in /proc.")

HANGING = f"""
import pathlib, cfield

@cfield.observable
def hang(sample):
    pathlib.Path("hanging").touch()
    while True:
        sum(range(10**12))  # One call into C, which no thread or signal handler of Python's can stop.

cfield.run({with_gas(measured={"use": "hang", "of": "gas"})!r})
"""


@pytest.fixture
def start():
    started = []

    def start(script):
        # A shell's background job, as CI may be, passes on an ignored SIGINT.
        script = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n{script}"
        started.append(subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_an_interrupt_saves_a_checkpoint(start, folder):
    # A warm-up so long that it is still going on, with no checkpoint due, when the interrupt comes.
    workflow = {"steps": {"gas": {**GAS, "temperature": "150 nK", "box": "40 um", "warmUp": 100}}}
    caller = start(f"import cfield; cfield.run({workflow!r}, cache='store')")
    wait_until(lambda: list(Path("store").glob("samples/*/about.txt")), "the simulation starts")
    assert not list(Path("store").glob("samples/*/*.h5"))

    caller.send_signal(signal.SIGINT)

    assert "KeyboardInterrupt" in caller.communicate(timeout=60)[1]
    assert list(Path("store").glob("samples/*/resume-warmup.*.h5"))
    assert processes_in(folder) == []


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_hanging_plugin_ends_with_its_caller(start, folder, ending):
    caller = start(HANGING)
    wait_until(Path("hanging").exists, "the plugin hangs")
    assert len(processes_in(folder)) == 3  # the caller, the tool and the worker

    caller.send_signal(ending)

    caller.communicate(timeout=60)
    wait_until(lambda: processes_in(folder) == [], "all processes have ended")
