"""Observables, fitters and steps, against NumPy by hand and against the built-in plugins."""

import os
import signal
import sys
import warnings
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import pytest
from support import with_gas

import cfield


def working_steps():
    """These functions have no file of their own, like those in a notebook."""

    @cfield.observable
    def moment(sample, order: int = 2):
        n = abs(sample.psi) ** 2
        atoms = (abs(sample.modes.amplitudes) ** 2).sum()
        return {"moment": (n**order).mean(), "atoms": atoms, "x [um]": sample.x, "profile [/um^2]": n.mean(axis=0)}

    @cfield.observable
    def echo(
        sample,
        rng,
        reach: Annotated[float, "um"],
        Sign: Literal["up", "down"] = "up",
        pair: tuple[int, int] = (1, 2),
        extra_term: float | None = None,
        table: Path | None = None,
    ):
        warnings.warn("mind the gap")
        given = reach + (Sign == "down") * 10 + pair[1] * 100 + (extra_term is None) * 1000 + float(table.read_text())
        return {"echo": given, "noise": rng.normal(), "global_noise": np.random.normal()}

    @cfield.step
    def jump(inputs):
        return {"my_f_s": 1 / (inputs["alpha"] * inputs["n"] * inputs.gas.thermal_wavelength**2)}

    @cfield.step
    def cancel(inputs):
        # The two are measured on the same samples, so their ratio has no error.
        return {"ratio": inputs["atoms"] / inputs["N_C"], "x [um]": inputs["x"], "twice": 2 * inputs["profile"]}

    @cfield.step
    def difference(inputs):
        return {"rise": inputs["moment"][1] - inputs["moment"][0], "span [nK]": np.ptp(inputs["T"])}

    @cfield.fitter
    def line(x, y, errors):
        slope, intercept = np.polyfit(x, y, 1)
        return {"slope": slope, "largest_error": errors.max(), "model": lambda t: intercept + slope * t}

    @cfield.fitter
    def hopeless(x, y):
        raise cfield.NotApplicable("the curve has no peak")

    Path("number.txt").write_text("10000")
    options = {"reach": "2000 nm", "Sign": "down", "pair": (3, 4), "table": "number.txt"}
    return {
        "moment": {"use": "moment", "of": "gas", "order": 3, "series": True},
        "echo": {"use": echo, "of": "gas", **options},
        "g1": {"use": "g1", "of": "gas"},
        "decay": {"use": "power-law", "of": "g1", "range": ["2 um", "6 um"]},
        "theirs": {"use": "nelson-kosterlitz", "of": "decay"},
        "mine": {"use": jump, "of": "decay"},
        "cancel": {"use": cancel, "of": "moment"},
        "difference": {"use": difference, "of": "moment", "over": "temperature"},
        "line": {"use": line, "of": "moment", "over": "temperature", "x": "T", "y": "moment"},
        "hopeless": {"use": hopeless, "of": "g1"},
    }


# These are loaded from this file, so they share their workers.
@cfield.observable
def faulty(sample, fault: str):
    if fault == "print":
        os.write(1, b'{"kind": "done"}\n')
        print("a stray line")
        return sys.stdin.read() == ""
    if fault == "crash":
        os.kill(os.getpid(), signal.SIGSEGV)
    if fault == "import":
        import no_such_module  # noqa: F401
    if fault == "divide":
        return 1 / (sample.index - 3)
    return {"complex": sample.psi.mean(), "nothing": None, "image": sample.psi.real}[fault]


FAULTS = ["crash", "print", "import", "divide", "complex", "nothing", "image"]


@pytest.fixture(scope="module")
def run():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cfield.CFieldWarning)
        return cfield.run(with_gas(**working_steps()), out="plugins", threads=2)


@pytest.fixture(scope="module")
def failure():
    steps = {
        fault: {"use": faulty, "of": "gas", "fault": fault, "where": {"temperature": "150 nK"}} for fault in FAULTS
    }
    with pytest.raises(cfield.StepError) as raised:
        cfield.run(with_gas(**steps, condensate={"use": "condensate", "of": "gas"}), out="faults")
    return raised.value


def test_an_observable_gives_what_numpy_gives_by_hand(run):
    n = abs(run.fields("gas", temperature="150 nK").values) ** 2
    series = (n**3).mean(axis=(1, 2))
    first = run.summary.iloc[0]

    assert first["moment"] == pytest.approx(series.mean(), rel=1e-12)
    assert 0.7 < first["moment_err"] / (series.std() / np.sqrt(128)) < 3
    assert first["atoms"] == pytest.approx(n.mean() * 16**2, rel=1e-12)
    np.testing.assert_allclose(run.tables["moment-series"]["moment"][:128], series, rtol=1e-12)
    np.testing.assert_allclose(run.tables["moment"]["profile_per_um2"][: n.shape[2]], n.mean(axis=(0, 1)), rtol=1e-12)


def test_options_arrive_in_their_own_units_and_types(run):
    assert list(run.summary["echo"]) == [11412, 11412]


def test_each_sample_has_its_own_random_stream_whichever_worker_gets_it(run):
    with pytest.warns(cfield.CFieldWarning, match="echo: mind the gap"):
        alone = cfield.run(with_gas(echo=working_steps()["echo"]), threads=1, cache="fresh", temperature="150 nK")

    for noise in ("noise", "global_noise"):
        assert alone.summary[noise][0] == run.summary[noise][0] != run.summary[noise][1]
        assert run.summary[noise + "_err"][0] == pytest.approx(1 / np.sqrt(128), rel=0.5)


def test_a_step_has_the_errors_of_the_same_step_in_csharp(run):
    assert (0 < run.summary["f_s_err"]).all() and (run.summary["f_s_err"] < 0.2 * run.summary["f_s"]).all()
    np.testing.assert_allclose(run.summary[["my_f_s", "my_f_s_err"]], run.summary[["f_s", "f_s_err"]], rtol=1e-9)


def test_errors_that_share_samples_cancel_and_columns_keep_theirs(run):
    assert (run.summary["ratio_err"] < 1e-4 * run.summary["atoms_err"] / run.summary["atoms"]).all()
    assert "x_um_err" not in run.tables["cancel"]
    np.testing.assert_allclose(run.tables["cancel"]["twice_err"], 2 * run.tables["moment"]["profile_per_um2_err"])


def test_independent_points_add_in_quadrature_in_a_step_and_in_a_fit(run):
    first, (low, high), error = run.summary.iloc[0], run.summary["moment"], np.hypot(*run.summary["moment_err"])

    assert list(first[["rise", "rise_err", "span_nK"]]) == pytest.approx([high - low, error, 30])
    assert list(first[["slope", "slope_err"]]) == pytest.approx([(high - low) / 30, error / 30])
    assert first["largest_error"] == run.summary["moment_err"].max()
    np.testing.assert_allclose(run.tables["line-model"]["fit"], np.linspace(low, high, 200))


def test_a_fit_that_does_not_hold_is_a_remark(run):
    assert "There is no fit: the curve has no peak." in list(run.remarks["text"])


def test_a_crash_or_a_print_harms_no_other_step(failure):
    assert failure.run.summary["faulty"][0] == 1
    assert failure.run.summary["f_c"].between(0.3, 1).all()
    assert list(failure.run.remarks["severity"]).count("failure") == len(FAULTS) - 1


@pytest.mark.parametrize(
    "fault, parts",
    [
        ("crash", ["Segmentation fault", "in faulty"]),
        ("import", [f"the module 'no_such_module' is missing from {sys.executable}"]),
        ("divide", ["ZeroDivisionError", f'File "{__file__}", line', "return 1 / (sample.index - 3)"]),
        ("complex", ["'faulty' returned complex numbers"]),
        ("nothing", ["'faulty' returned nothing"]),
        ("image", ["must be 1D"]),
    ],
)
def test_a_failure_names_its_cause(failure, fault, parts):
    remarks = failure.run.remarks
    [text] = remarks["text"][remarks["place"].str.startswith(fault) & (remarks["severity"] == "failure")]

    assert text in str(failure)
    assert all(part in text for part in parts), text
    assert fault == "crash" or "_worker" not in text


def test_a_new_captured_value_is_computed_again_and_the_old_one_is_found():
    def scaled_by(factor):
        @cfield.step
        def scaled(inputs):
            return factor * inputs["T"]

        return cfield.run(with_gas(scaled={"use": "scaled", "of": "gas"}), temperature="150 nK")

    runs = [scaled_by(np.float64(factor)) for factor in (2, 3, 2)]

    assert [(run.summary["scaled"][0], run.computed) for run in runs[1:]] == [(450, 1), (300, 0)]
