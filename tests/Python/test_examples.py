"""The examples, the templates of `cfield new plugin`, and the tutorial."""

import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import REPOSITORY, command, require

import cfield

EXAMPLES = REPOSITORY / "examples" / "python"
KINDS = ["observable", "fitter", "step", "potential", "term", "action", "fringe-fitter", "dislocation-detector"]


@pytest.fixture(scope="module")
def swaps():
    return cfield.run(EXAMPLES / "three-swaps.json", box="24 um", samples=96, temperature="240 nK").tables["estimates"]


def beside(estimates, quantity, mine, theirs):
    """The value and error of each of two steps."""
    rows = estimates[estimates["quantity"] == quantity].set_index("step")
    return (rows.loc[step, ["value", "error"]].to_numpy(float) for step in (mine, theirs))


@pytest.mark.parametrize("file", ["superfluid.py", "fringe_fitter.py", "dislocations.py"])
def test_an_example_has_under_twenty_lines(file):
    assert len((EXAMPLES / file).read_text(encoding="utf-8").splitlines()) < 20


@pytest.mark.parametrize("quantity", ["f_s", "rho_s_lambda2"])
def test_the_superfluid_estimator_is_the_built_in_one(swaps, quantity):
    np.testing.assert_allclose(*beside(swaps, quantity, "my-superfluid", "superfluid"), rtol=1e-8)


@pytest.mark.parametrize("quantity", ["contrast", "fringe_spacing_um"])
def test_the_fringe_fitter_agrees_with_least_squares(swaps, quantity):
    (mine, _), (theirs, _) = beside(swaps, quantity, "my-fitter", "fringes")

    assert mine == pytest.approx(theirs, rel=0.005)


def test_the_detector_finds_the_built_in_ones_dislocations(swaps):
    (mine, _), (theirs, _) = beside(swaps, "p_dislocation", "my-detector", "fringes")

    assert 0.1 < theirs < 0.9
    assert mine == pytest.approx(theirs, abs=1.5 / 96)  # one image


def test_each_template_passes_its_test_and_its_workflow_is_sound():
    for kind in KINDS:
        command("new", "plugin", f"My-{kind}", "--language", "python", "--kind", kind)
        assert cfield.plan(f"My-{kind}/workflow.json").seconds > 0

    tests = subprocess.run([sys.executable, "-m", "pytest", "--noconftest"], capture_output=True, text=True)

    assert f"{len(KINDS)} passed" in tests.stdout, tests.stdout
    runpy.run_path("My-step/conftest.py")
    assert Path(sys.path.pop(), "cfield", "__init__.py").is_file()


def executed(file, folder):
    try:
        import nbclient
        import nbformat
    except ImportError:
        require(False, "nbclient, ipykernel and matplotlib")
    notebook = nbformat.read(EXAMPLES / file, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "Clear the notebook's outputs."

    # The kernel must be this interpreter, whichever kernels the machine lists.
    client = nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}})
    client.km = client.create_kernel_manager()
    client.km.kernel_spec.argv[0] = sys.executable
    client.execute(cleanup_kc=True)

    return [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]


def test_raw_frames_give_their_temperature(folder):
    executed("temperature.ipynb", folder)

    [fit] = cfield.open(Path(folder, "results", "fit-cloud")).summary.to_dict("records")
    assert fit["T_nK"] == pytest.approx(60, rel=0.04)
    assert fit["N"] == pytest.approx(3000, rel=0.04)


def test_the_tutorial_runs(folder):
    shown = executed("tutorial.ipynb", folder)

    [page] = [data["text/html"] for data in shown if "<img" in data.get("text/html", "")]
    assert page.index("mu_nK") < page.index("f_s_sys") < page.index("All values") < page.index("coarse")
    assert any("image/png" in data for data in shown)
