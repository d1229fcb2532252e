"""Mixtures, between Python and the tool."""

import h5py
import numpy as np
import pytest
from support import command

import cfield

GAS = {
    "use": "ground-state",
    "potential": {"use": "harmonic", "frequency": "80 Hz"},
    "components": [{"name": "a", "atoms": 200}, {"name": "b", "atoms": 100}],
    "terms": [{"use": "contact", "between": ["a", "b"], "g": 0.05}],
}
SHOTS = {"use": "experiment", "of": "gas", "frames": 2, "stages": [{"duration": "1 ms"}]}


@cfield.observable
def peak(sample):
    return {"peak": abs(sample.psi).max() ** 2}


def test_fields_have_an_axis_for_the_component_and_come_back_in():
    run = cfield.run({"steps": {"gas": GAS, "shots": SHOTS}})
    psi = run.fields("shots")
    cell = float(psi.x[1] - psi.x[0]) * float(psi.y[1] - psi.y[0])

    assert psi.dims == ("sample", "component", "y", "x")
    assert float((abs(psi.sel(component="b")[2]) ** 2).sum()) * cell == pytest.approx(100)

    command("export", run.folder, "shots", "--out", "shots.h5")
    with h5py.File("shots.h5") as file:
        assert file.attrs["version"] == 2
        np.testing.assert_allclose(file["psi"][:], psi)

    for given in (psi, "shots.h5"):
        steps = {
            "mine": {"use": "fields", "input": given, "components": ["a", "b"]},
            "pair": {"use": "coherence", "of": "mine"},
        }
        assert cfield.run({"steps": steps}).summary["imbalance"][0] == pytest.approx(1 / 3)


def test_a_function_takes_one_component_and_is_refused_for_several():
    one = {"use": "component", "of": "gas", "name": "b"}
    run = cfield.run({"steps": {"gas": GAS, "one": one, "mine": {"use": peak, "of": "one"}}})
    assert run.summary["peak"][0] == pytest.approx(float(abs(run.fields("gas")[0, 1]).max()) ** 2)

    with pytest.raises(cfield.InputError, match="'peak' takes one field"):
        cfield.run({"steps": {"gas": GAS, "mine": {"use": peak, "of": "gas"}}})
