"""A potential as a function and as an array, against the same formula; and the samples of an experiment."""

from typing import Annotated

import h5py
import numpy as np
import pytest
import xarray
from support import command

import cfield

# Neither round nor centred, so that swapped axes or half a pixel's shift would show.
WELL = "0.8*(x - 1)^2 + 1.5*y^2"
GAS = {"use": "ground-state", "atoms": 500, "g": 0.15, "box": "16 um x 12 um", "spacing": "0.25 um"}


@cfield.potential
def well(x, y, centre: Annotated[float, "um"] = 1):
    return 0.8 * (x - centre) ** 2 + 1.5 * y**2


@cfield.potential
def dragged(x, y, t):
    return well(x, y, centre=1 + 0.5 * t)


@cfield.observable
def middle(sample):
    n = (abs(sample.psi) ** 2).sum(axis=0)
    return {"middle [um]": np.average(sample.x, weights=n), "clock [ms]": sample.time, "shot": sample.shot}


@pytest.fixture(scope="module")
def run():
    x, y = np.arange(64) * 0.25 - 8, np.arange(48) * 0.25 - 6
    values = well(*np.meshgrid(x, y))
    labelled = xarray.DataArray(values, coords={"y": y, "x": x}, dims=("y", "x")).T[::-1]

    def shots(potential, **more):
        stages = [{"duration": "2 ms", "potential": potential}]
        return {"use": "experiment", "of": "formula", "shots": 2, "interval": "0.5 ms", "stages": stages, **more}

    steps = {
        "formula": {**GAS, "potential": {"use": "formula", "value": WELL}},
        "function": {**GAS, "potential": well},
        "array": {**GAS, "potential": values},
        "labelled": {**GAS, "potential": [labelled]},
        "theirs": shots({"use": "formula", "value": WELL.replace("- 1", "- 1 - 0.5*t")}),
        "mine": shots(dragged, keep="checkpoints"),
        "middle": {"use": middle, "of": "theirs"},
        "moments": {"use": "moments", "of": "theirs"},
    }
    return cfield.run({"steps": steps}, out="potentials")


@pytest.mark.parametrize("step", ["function", "array", "labelled"])
def test_the_ground_state_is_that_of_the_formula(run, step):
    mine, theirs = run.fields(step)[-1], run.fields("formula")[-1]

    assert (mine.x[0], mine.y[0]) == (-8, -6)
    np.testing.assert_allclose(abs(mine), abs(theirs), atol=1e-5)


def test_a_moving_potential_gives_the_formulas_shots_even_when_they_are_replayed(run):
    mine, theirs = run.fields("mine"), run.fields("theirs")

    np.testing.assert_allclose(mine.time, [0, 0.5, 1, 1.5, 2] * 2, atol=1e-12)
    np.testing.assert_array_equal(mine.shot, [0] * 5 + [1] * 5)
    assert abs(abs(theirs[4]) - abs(theirs[0])).max() > 0.1
    np.testing.assert_allclose(mine[mine.shot == 1], theirs[5:], atol=1e-4)


def test_an_observable_is_measured_at_each_time(run):
    mine, theirs = run.tables["middle"], run.tables["moments"]

    np.testing.assert_allclose(mine["middle_um"], theirs["x_um"], atol=1e-4)
    np.testing.assert_allclose(mine["clock_ms"], mine["t_ms"], atol=1e-12)
    assert list(mine["shot"]) == [0.5] * 5


def test_an_export_has_times_and_shots(run):
    command("export", run.folder, "theirs")

    with h5py.File("theirs.h5") as file:
        np.testing.assert_allclose(file["t"], [0, 0.5, 1, 1.5, 2] * 2, atol=1e-12)
        assert (list(file["shot"]), file["x"][0], file["psi"].shape) == ([0] * 5 + [1] * 5, -8, (10, 48, 64))
