"""The whole gas in Python, and sources that chain."""

import numpy as np
import pytest

import cfield

CLOUD = {
    "use": "equilibrium",
    "g": 0.15,
    "chemicalPotential": "5 nK",
    "temperature": "40 nK",
    "potential": {"use": "harmonic", "frequency": "80 Hz"},
    "samples": 8,
}


@cfield.observable
def whole(sample):
    return {"all": sample.atoms, "inside": sample.density.sum() * sample.dx * sample.dy}


@cfield.source
def kicked(sample, k: float = 1.0):
    return sample.psi * np.exp(1j * k * sample.x)


@cfield.source
def halved(sample):
    rows, columns = sample.image.shape
    return sample.image[::2, ::2] / 2, (columns * sample.dx, rows * sample.dy)


@cfield.source
def listed(sample):
    return [1.0, 2.0]


def test_samples_and_fields_give_the_whole_gas():
    steps = {"gas": CLOUD, "mine": {"use": whole, "of": "gas"}, "nk": {"use": "momentum-distribution", "of": "gas"}}
    run = cfield.run({"steps": steps})
    row = run.summary.iloc[0]
    assert row["all"] == pytest.approx(row["N"], rel=1e-5)
    assert row["inside"] == pytest.approx(row["N"] - row["N_outside"], rel=1e-5)

    density = run.fields("gas", quantity="density")
    assert float(density.mean()) * row["box_um"] ** 2 == pytest.approx(row["inside"])
    momentum = run.fields("gas", quantity="momentum").mean("sample")
    assert float(momentum.sel(kx=0, ky=0)) == pytest.approx(run.tables["nk"]["n_of_k_um2"].iloc[0])


def test_sources_chain_with_the_built_in_ones():
    trap = {"use": "harmonic", "frequency": "60 Hz"}
    steps = {
        "size": {"use": "moments", "of": "dim"},
        "count": {"use": "totals", "of": "dim"},
        "gas": {"use": "ground-state", "g": 0, "atoms": 100, "box": "18 um", "spacing": "0.4 um", "potential": trap},
        "moving": {"use": kicked, "of": "gas", "k": 2},
        "flown": {"use": "flight", "of": "moving", "time": "4 ms"},
        "dim": {"use": halved, "of": "flown"},
    }
    run = cfield.run({"steps": steps})
    assert run.summary["x_um"].iloc[0] == pytest.approx(2 * 4 / 1.36848, rel=1e-3)
    assert run.summary["N"].iloc[0] == pytest.approx(50, rel=1e-4)
    assert run.fields("dim").dims == ("sample", "y", "x")


def test_a_source_that_returns_no_image_is_told_so():
    with pytest.raises(cfield.StepError, match="must return a field or an image"):
        cfield.run({"steps": {"gas": CLOUD, "wrong": {"use": listed, "of": "gas"}}})
