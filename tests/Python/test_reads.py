"""What a function reads as it runs is in its key, and what it writes is not."""

import functools
import json
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import REPOSITORY

import cfield
from cfield._worker import keys, ledger

PLUGIN = """
import glob, importlib, os, pathlib, subprocess, sys, tempfile
import numpy as np
import cfield
sys.path.append(os.path.abspath("site-packages"))
import installed, tabulated

def in_hdf5():
    import h5py
    return h5py.File("gain.h5")["gain"][()]

READERS = {
    "numbers": lambda: np.loadtxt("data/" + "gain.txt"),
    "beside": lambda: float((pathlib.Path(__file__).parent / "beside.txt").read_text()),
    "in_hdf5": in_hdf5,
    "pattern": lambda: len(glob.glob("shots/*.dat")),
    "folder": lambda: len(list(pathlib.Path("frames").iterdir())),
    "module": lambda: importlib.import_module("DYNAMIC".lower()).GAIN,
    "by_name": lambda: getattr(tabulated, "gain".upper()),
    "library": lambda: installed.gain(),
}

def declare(name):
    reader = READERS[name]
    cfield.observable(lambda sample: {name: float(reader())}, name=name)
"""
KINDS = ["numbers", "beside", "in_hdf5", "pattern", "folder", "module", "by_name", "library"]


def measure(*uses, plugins=(), samples=1):
    fields = {"use": "fields", "input": np.ones((samples, 8, 8), complex), "box": "8 um"}
    steps = {f"step{index}": {"use": use, "of": "fields"} for index, use in enumerate(uses)}
    return cfield.run({"steps": {"fields": fields, **steps}}, plugins=plugins, cache="store", progress=False)


def outcomes(run):
    return {task["outcome"] for task in run.provenance["tasks"][1:]}


def write_gain(gain):
    for folder in ("data", "shots", "frames", "site-packages"):
        shutil.rmtree(folder, ignore_errors=True)
        Path(folder).mkdir()
    for file in ("data/gain.txt", "beside.txt", "table.txt"):
        Path(file).write_text(str(gain))
    for index in range(gain):
        Path(f"shots/{index}.dat").touch()
        Path(f"frames/{index}").touch()
    with h5py.File("gain.h5", "w") as file:
        file.create_dataset("gain", data=gain, track_times=False)
    Path("dynamic.py").write_text(f"GAIN = {gain}")
    Path("site-packages/installed.py").write_text(f"def gain(): return {gain}")


def test_each_way_to_read_gives_the_new_number_and_finds_the_old_again():
    # A file for each, since the functions of one file share what they have read.
    Path("tabulated.py").write_text("GAIN = float(open('table.txt').read())")
    files = [Path(f"plugin{index}.py") for index in range(len(KINDS))]
    for file, kind in zip(files, KINDS):
        file.write_text(f"{PLUGIN}\ndeclare({kind!r})")

    for gain, outcome in [(2, "computed"), (3, "computed"), (2, "reused")]:
        write_gain(gain)
        run = measure(*KINDS, plugins=files)

        assert list(run.summary[KINDS].iloc[0]) == [gain] * len(KINDS)
        assert outcomes(run) == {outcome}


def test_a_functions_own_scratch_files_and_logs_are_no_input():
    @cfield.observable
    def scribbler(sample):
        with open("log.txt", "a") as log:
            print(sample.index, file=log)
        subprocess.run([sys.executable, "-S", "-c", f"open('out.txt', 'w').write('{sample.index}')"], check=True)
        return {"index": float(Path("out.txt").read_text()), "logged": len(Path("log.txt").read_text())}

    assert measure(scribbler, samples=3).summary["index"][0] == 1
    assert outcomes(measure(scribbler, samples=3)) == {"reused"}


def test_a_file_edited_between_two_samples_fails_the_step_and_spoils_nothing():
    @cfield.observable
    def interrupted(sample):
        if sample.index == 1 and Path("edit").exists():
            # As an editor would: the function itself neither opens the file to write nor starts a program.
            Path("gain.txt").unlink()
            Path("gain.txt").hardlink_to("edit")
        return {"gain": float(Path("gain.txt").read_text())}

    Path("gain.txt").write_text("2")
    Path("edit").write_text("9")
    with pytest.raises(cfield.StepError, match="gain.txt was changed during the run"):
        measure(interrupted, samples=3)

    Path("edit").unlink()
    Path("gain.txt").write_text("2")
    assert measure(interrupted, samples=3).summary["gain"][0] == 2


def test_a_module_edited_after_its_import_keeps_the_key_of_what_was_imported():
    Path("helper.py").write_text("def gain(): return 2")
    edit = "import os\nif os.path.exists('new.py'): os.replace('new.py', 'helper.py')\n"
    Path("mine.py").write_text(
        f"import cfield, helper\n{edit}@cfield.observable\ndef mine(sample): return {{'gain': helper.gain()}}"
    )
    Path("new.py").write_text("def gain(): return 2 # Only the source shows this.")

    assert outcomes(measure("mine", plugins="mine.py")) == {"computed"}
    Path("helper.py").write_text("def gain(): return 2")
    assert outcomes(measure("mine", plugins="mine.py")) == {"reused"}


def test_a_wrapper_round_a_plugin_is_not_taken_for_that_plugin():
    @cfield.observable
    def plain(sample, gain=1.0):
        return {"gain": gain}

    assert measure(functools.update_wrapper(functools.partial(plain, gain=3.0), plain)).summary["gain"][0] == 3


def test_a_list_of_version_1_still_counts():
    code = keys.Key(cfield.observable(lambda sample: {}, name="listed"))
    Path("reads").mkdir()
    listed = shutil.copy(REPOSITORY / "tests/Data/formats/reads-1/list.jsonl", f"reads/{code.digest}.jsonl")

    def key_with(text):
        Path(json.loads(Path(listed).read_text().splitlines()[1])["name"]).write_text(text)
        return ledger.Ledger(Path(), code, {}).key

    assert key_with("2") == code.digest != key_with("3")
