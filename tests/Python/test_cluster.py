"""A notebook's function and array reach a real one-node Slurm on loopback."""

import os
import shutil
import subprocess
import tempfile
import time

import numpy as np
import pytest
from support import REPOSITORY, require, with_gas

import cfield

SCRIPT = REPOSITORY / "tests" / "Cli.Tests" / "local-slurm.sh"


@pytest.fixture
def cluster(monkeypatch):
    require(shutil.which("slurmctld") and os.geteuid() == 0, "Slurm (slurmctld, slurmd, slurm-client, munge) and root")
    with tempfile.TemporaryDirectory(prefix="slurm") as folder:
        os.chmod(folder, 0o755)
        monkeypatch.setenv("SLURM_CONF", f"{folder}/slurm.conf")
        monkeypatch.setenv("SLURM_TEST_PORT", "18317")  # Clear of the cluster of the .NET tests.
        try:
            subprocess.run(["bash", SCRIPT, "start", folder], check=True)
            yield
        finally:
            subprocess.run(["bash", SCRIPT, "stop", folder])


def test_jobs_run_a_function_that_has_no_file(cluster):
    weights = np.array([0.0, 2.0])

    @cfield.observable
    def weighted(sample):
        return {"weighted": weights[1] * (abs(sample.psi) ** 2).mean(), "job": int(os.environ["SLURM_JOB_ID"])}

    workflow = with_gas(measured={"use": weighted, "of": "gas"})

    run = cfield.run(workflow, temperature="150 nK", executor="slurm", cache="store")

    assert run.summary["job"][0] > 0
    assert run.summary["weighted"][0] == pytest.approx(2 * run.summary["n_C_per_um2"][0], rel=1e-6)
    assert cfield.open(run.folder).fields().sizes["sample"] == 128


def test_a_submitted_workflow_opens_once_its_jobs_are_done(cluster):
    workflow = with_gas(condensate={"use": "condensate", "of": "gas"})

    folder = cfield.submit(workflow, temperature="150 nK", cache="store")

    deadline = time.monotonic() + 240
    while subprocess.run(["squeue", "--noheader"], capture_output=True, check=True).stdout.strip():
        assert time.monotonic() < deadline, "the jobs did not end"
        time.sleep(0.5)
    local = cfield.run(workflow, temperature="150 nK", cache="local", out="here")
    assert cfield.open(folder).summary["f_c"][0] == local.summary["f_c"][0]
