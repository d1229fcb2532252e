"""What Python costs at 256²: an observable's overhead, and reading fields against h5py and NumPy by hand.

It needs the package cfield and h5py. Its gas is kept in artifacts/benchmarks/python for the next time.
"""

import itertools
import os
import statistics
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np

import cfield

SAMPLES = 500
POINTS = 256
REPEATS = 5

# Short trajectories and hardly any warm-up, since only the size of these samples matters.
GAS = {
    "use": "equilibrium",
    "box": "100 um",
    "cutoff": "3.96 /um",
    "temperature": "150 nK",
    "samples": SAMPLES,
    "warmUp": 0.1,
    "integrator": {"use": "hmc", "length": 0.05},
}


@cfield.observable
def one_value(sample: cfield.Sample, attempt: int = 0) -> float:
    """Takes the field, and does next to nothing. A new `attempt` keeps the store from answering."""
    assert sample.psi.shape == (POINTS, POINTS)
    return float(sample.psi[0, 0].real)


def read_by_hand(run: cfield.Run, count: int) -> Any:
    folder = Path(run.provenance["cache"], run.provenance["tasks"][0]["samples"])
    psi, done = np.empty((count, POINTS, POINTS), complex), 0
    for path in sorted(folder.glob("samples-*.h5")):
        with h5py.File(path) as file:
            amplitudes, kx, ky = file["amplitudes"][: count - done], file["kx"][:], file["ky"][:]
            width, height = file.attrs["box"]
        nx, ny = np.rint(kx * width / (2 * np.pi)).astype(int), np.rint(ky * height / (2 * np.pi)).astype(int)
        spectrum = np.zeros((POINTS, POINTS), complex)
        for c in amplitudes:
            spectrum[ny, nx] = c.astype(complex) / np.sqrt(width * height)
            psi[done] = np.fft.ifft2(spectrum, norm="forward")
            done += 1
        if done == count:
            break
    return psi


def medians(*actions: Callable[[], object]) -> list[float]:
    """The seconds that each takes. They take turns, so that whatever else the machine does falls on all alike."""

    def seconds(action: Callable[[], object]) -> float:
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    rounds = [[seconds(action) for action in actions] for _ in range(REPEATS)]
    return [statistics.median(times) for times in zip(*rounds)]


def main() -> None:
    warnings.simplefilter("ignore", cfield.CFieldWarning)
    folder = Path(__file__).resolve().parents[2] / "artifacts" / "benchmarks" / "python"
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    attempts = itertools.count(int(time.time()) % 10**8 * 10)

    def measure(attempt: int, samples: int = SAMPLES) -> cfield.Run:
        steps = {"gas": {**GAS, "samples": samples}, "measured": {"use": one_value, "of": "gas", "attempt": attempt}}
        return cfield.run({"steps": steps}, threads=1, progress=False)

    run = measure(0)
    np.testing.assert_allclose(run.fields("gas")[:3], read_by_hand(run, 3), atol=1e-9)
    print("| What | CField | Against | Ratio |\n| --- | --- | --- | --- |")

    # Further samples cost their reading, their FFT, the pipe and the call. The rest is paid once, to start the worker.
    few = 100
    measure(0, few)
    short, long, stored = medians(
        lambda: measure(next(attempts), few), lambda: measure(next(attempts)), lambda: measure(0)
    )
    each = (long - short) / (SAMPLES - few)
    print(f"| A Python observable, for each sample | {each * 1e3:.2f} ms | | |")
    print(f"| Starting its worker, once | {long - stored - SAMPLES * each:.2f} s | | |")

    # Without a step's name, the tool is started and asked, as it is for shots, images and replays.
    for count in (SAMPLES, 100):
        direct, through_tool, theirs = medians(
            lambda: cfield.open(run.folder).fields("gas")[:count].values,
            lambda: cfield.open(run.folder).fields()[:count].values,
            lambda: read_by_hand(run, count),
        )
        for how, ours in (("from the store", direct), ("through the tool", through_tool)):
            against = f"by hand: {theirs:.2f} s | {ours / theirs:.2f}×"
            print(f"| Opening a run and reading {count} fields {how} | {ours:.2f} s | {against} |")


if __name__ == "__main__":
    main()
