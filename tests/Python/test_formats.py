"""What version 1 wrote still opens."""

import shutil
import sys

import h5py
import numpy as np
import pytest
from support import REPOSITORY

import cfield

FORMATS = REPOSITORY / "tests" / "Data" / "formats"


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="The function was saved by Python 3.11.")
def test_a_saved_function_measures_an_export():
    shutil.copy(FORMATS / "function-1" / "saved.py.txt", "saved.py")
    export = FORMATS / "fields-1" / "gas.h5"
    steps = {"given": {"use": "fields", "input": export}, "mean": {"use": "tripled", "of": "given"}}

    run = cfield.run({"steps": steps}, plugins="saved.py")

    with h5py.File(export) as file:
        assert run.summary["tripled"][0] == pytest.approx(3 * np.mean(abs(file["psi"][:]) ** 2))
        assert run.summary["box_um"][0] == pytest.approx(file.attrs["box_um"][0])
