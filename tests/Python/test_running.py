"""Running, planning and opening workflows."""

import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest
from support import GAS, command, with_gas

import cfield

STUDY = {
    "name": "<b>Two</b> gases",
    "parameters": {"temperature": "100 nK"},
    "steps": {
        "gas": GAS,
        "condensate": {"use": "condensate", "of": "gas"},
        "g1": {"use": "g1", "of": "gas"},
        "figure": {"use": "line-plot", "of": "g1", "over": "all"},
    },
}


@pytest.fixture(scope="module")
def run():
    return cfield.run(STUDY, temperature=["150 nK", "180 nK"])


def test_a_list_sweeps_and_the_tables_hold_the_files_numbers(run):
    heading, *rows = [line.split(",") for line in (run.folder / "summary.csv").read_text().splitlines()]

    assert list(run.summary["T_nK"]) == [150, 180]
    assert list(run.summary["f_c"]) == [float(row[heading.index("f_c")]) for row in rows]
    assert {"temperature_nK", "r_um", "g1", "g1_err"} <= set(run.tables["g1"])
    with pytest.raises(KeyError, match="The tables are .*g1"):
        run.tables["g2"]


def test_a_notebook_shows_the_summary_and_the_figures_and_text_stays_text(run):
    page = run._repr_html_()

    assert "&lt;b&gt;Two&lt;/b&gt; gases" in page
    assert "f_c" in page and " ± " in page
    assert page.count("data:image/png;base64,") == 1


def test_a_plan_tells_what_is_stored(run):
    Path("study.json").write_text(json.dumps(STUDY))

    plan = cfield.plan(Path("study.json"), temperature=np.array(["150 nK", "170 nK", "180 nK"]))

    assert plan.points == 3 and plan.seconds > 0
    assert list(plan.steps.loc["gas", ["to_run", "stored"]]) == [1, 2]


def test_a_run_keeps_its_results_when_its_folder_is_written_again(run):
    first = cfield.run(STUDY, temperature="150 nK", out="same")
    second = cfield.run(STUDY, temperature="180 nK", out="same")

    assert [first.summary["f_c"][0], second.summary["f_c"][0]] == list(run.summary["f_c"])
    assert first.fields().attrs["temperature_nK"] == pytest.approx(150)
    assert first.reused >= 3
    assert not list(Path().glob(".cfield-*"))


def test_a_copied_run_opens_with_the_store_beside_it(run, monkeypatch):
    shutil.copytree(run.folder, "copy/results/study")
    shutil.copytree(run.provenance["cache"], "copy/.cfield")
    Path("copy/results/study/provenance.json").write_text(json.dumps({**run.provenance, "cache": "/scratch/gone"}))
    monkeypatch.delenv("CFIELD_CACHE")

    copy = cfield.open("copy/results/study")

    assert copy.summary.equals(run.summary)
    assert copy.fields("gas", temperature="180 nK").sizes["sample"] == 128
    with pytest.raises(cfield.InputError, match="holds no finished run"):
        cfield.open("copy")


def test_bad_input_has_the_tools_message_at_its_place_in_the_dict():
    with pytest.raises(cfield.InputError) as raised:
        cfield.run(with_gas(gas={**GAS, "box": 16}), sampels=5)

    assert """workflow['steps']['gas']['box']: option 'box' of 'equilibrium' needs a unit""" in str(raised.value)
    assert "sampels: the workflow has no parameter 'sampels'" in str(raised.value)


@pytest.mark.parametrize(
    "value, message",
    [(float("nan"), "not finite"), ([], "no values"), (1j, "a complex"), (len, "needs a decorator"), ({1}, "a set")],
)
def test_what_a_workflow_cannot_hold_is_refused(value, message):
    with pytest.raises(cfield.InputError, match=f"^g: .*{message}"):
        cfield.run("quickstart", g=value)


def test_the_tools_warnings_are_pythons_and_point_at_the_call():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cfield.run(STUDY, temperature="150 nK", set={"gas.samples": 8, "figure.of": "g1"})

    doubts = [warning for warning in caught if warning.category is cfield.CFieldWarning]
    assert any("too short" in str(warning.message) for warning in doubts)
    assert {warning.filename for warning in doubts} == {__file__}


def test_the_json_output_names_its_version_and_ends_in_its_result(run):
    Path("study.json").write_text(json.dumps(STUDY))

    events = [
        json.loads(line) for line in command("run", "study.json", "--set=temperature=150nK", "--json").splitlines()
    ]
    mistake = [json.loads(line) for line in command("run", "--json", "--no-such-flag", code=2).splitlines()]

    assert (events[0]["format"], events[0]["version"]) == ("cfield-messages", 1)
    assert [events[1]["kind"], events[-1]["kind"]] == ["plan", "result"]
    assert events[-1]["output"] == str(Path("results/study").absolute())
    assert (mistake[-1]["kind"], mistake[-1]["code"]) == ("error", 2)
