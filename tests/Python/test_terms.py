"""Terms and actions written in Python."""

import numpy as np
import pytest

import cfield

TRAP = {"use": "harmonic", "frequency": "60 Hz"}


@cfield.term
def stiff(psi, x, y, strength: float = 1.0):
    n, cell = abs(psi) ** 2, (x[0, 1] - x[0, 0]) * (y[1, 0] - y[0, 0])
    return strength * (n**2.5).sum() * cell, 2.5 * strength * n**1.5 * psi


@cfield.action
def push(psi, x, y, rng, spread: float = 0.0):
    return psi * np.exp(1j * (1 + spread * rng.normal()) * x)


def test_a_term_is_the_same_as_its_formula(tmp_path):
    def mu(term):
        gas = {"use": "ground-state", "atoms": 500, "potential": TRAP, "terms": [term]}
        return cfield.run({"steps": {"gas": gas}}, cache=tmp_path).summary["mu_nK"][0]

    assert mu({"use": stiff, "strength": 0.03}) == pytest.approx(mu({"use": "local-energy", "value": "0.03*n^2.5"}))


def test_a_wrong_force_shows():
    def doubled(psi, x, y):
        energy, force = stiff(psi, x, y)
        return energy, 2 * force

    assert cfield.force_error(stiff, strength=0.1) < 1e-6 < 0.1 < cfield.force_error(doubled)


@pytest.mark.parametrize("spread", [0, 0.2])
def test_an_action_kicks_each_shot_with_its_own_random_numbers(tmp_path, spread):
    stage = {"do": {"use": push, "spread": spread}, "duration": "1 ms"}
    steps = {
        "gas": {"use": "ground-state", "atoms": 300, "potential": TRAP},
        "shots": {"use": "experiment", "of": "gas", "shots": 4 if spread else 1, "frames": 1, "stages": [stage]},
        "cloud": {"use": "moments", "of": "shots"},
    }
    summary = cfield.run({"steps": steps}, cache=tmp_path).summary

    omega = 2 * np.pi * 0.06
    assert summary["x_um"][0] == pytest.approx(np.sin(omega) / omega / 1.36848, rel=2e-3 + 2 * spread)
    assert (summary["x_um_err"][0] > 0.01) == bool(spread)


def test_the_gas_tells_its_own_mu_from_the_c_fields(tmp_path):
    @cfield.observable
    def both(sample):
        return {"whole": sample.gas.mu, "c_field": sample.gas.mu_C}

    gas = {
        "use": "equilibrium",
        "model": "lattice",
        "chemicalPotential": "47 nK",
        "box": "8 um",
        "temperature": "80 nK",
    }
    run = cfield.run({"steps": {"gas": {**gas, "samples": 200}, "both": {"use": both, "of": "gas"}}}, cache=tmp_path)

    assert run.summary["whole"][0] == pytest.approx(47, abs=0.2) == run.fields("gas").attrs["mu_nK"]
    assert run.summary["c_field"][0] == pytest.approx(run.summary["mu_C_nK"][0])
