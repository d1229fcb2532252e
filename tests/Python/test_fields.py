"""Fields out of a run, and arrays into one."""

import json
import pickle
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from support import command, with_gas

import cfield


@pytest.fixture(scope="module")
def run():
    return cfield.run(with_gas(images={"use": "interference", "of": "gas"}), out="fields")


def by_hand(run, temperature, points):
    """The stored modes, summed as plane waves with no FFT."""
    task = next(task for task in run.provenance["tasks"] if task["point"] == {"temperature": temperature})
    with h5py.File(sorted(Path(run.provenance["cache"], task["samples"]).glob("samples-*.h5"))[0]) as file:
        c, kx, ky = file["amplitudes"][:], file["kx"][:], file["ky"][:]
    x, y = (np.arange(count) * 16 / count for count in points)
    return np.einsum("sk,yk,xk->syx", c, np.exp(1j * np.outer(y, ky)), np.exp(1j * np.outer(x, kx)), optimize=True) / 16


# The package reads the store itself for the first spelling, and needs the tool for the second.
@pytest.mark.parametrize("temperature", ["180 nK", "0.18 uK"])
def test_fields_are_the_stored_modes_on_a_grid(run, temperature):
    psi = run.fields("gas", temperature=temperature, grid=(40, 24))
    expected = by_hand(run, "180 nK", (40, 24))

    assert psi.sizes == {"sample": 128, "y": 24, "x": 40} and psi.attrs["units"] == "1/um"
    assert psi.x[1] == pytest.approx(0.4) and "time" not in psi.coords
    assert not psi.variable._in_memory
    np.testing.assert_allclose(psi[[7, 2, 2], ::-3, [5, 0]], expected[[7, 2, 2]][:, ::-3][..., [5, 0]], atol=1e-10)
    np.testing.assert_allclose(psi[3, 4, 5], expected[3, 4, 5], atol=1e-10)
    np.testing.assert_allclose(psi[:100], expected, atol=1e-10)
    np.testing.assert_allclose((abs(psi) ** 2).mean(), run.summary["n_C_per_um2"][1], rtol=1e-6)
    assert pickle.loads(pickle.dumps(psi[99])).equals(psi[99])


def test_the_short_cut_needs_no_tool_and_gives_what_the_tool_gives(run, monkeypatch):
    through_tool = run.fields("gas", temperature="0.15 uK")
    monkeypatch.setenv("CFIELD_HOME", "nowhere")

    direct = cfield.open(run.folder).fields("gas", temperature="150nK")

    xarray.testing.assert_allclose(direct, through_tool, rtol=0, atol=1e-12)
    assert direct.attrs == through_tool.attrs


def test_a_damaged_file_is_made_again_and_not_misread(run):
    shutil.copytree(run.provenance["cache"], "store")
    for file in Path("store").glob("samples/*/samples-000000100-*.h5"):
        content = file.read_bytes()
        file.write_bytes(content[:9000] + bytes(800) + content[9800:])
    Path("moved").mkdir()
    shutil.copy(run.folder / "summary.csv", "moved")
    Path("moved/provenance.json").write_text(json.dumps({**run.provenance, "cache": "/scratch/gone"}))

    with pytest.warns(cfield.CFieldWarning, match="is damaged"):
        psi = cfield.open("moved", cache="store").fields("gas", temperature="150 nK").values

    np.testing.assert_allclose(psi, run.fields("gas", temperature="150 nK"), rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "point, message",
    [({}, "Choose one: temperature = 150 nK; temperature = 180 nK"), ({"temperature": 150}, "but at 150 nK, 180 nK")],
)
def test_a_sweep_point_must_be_chosen(run, point, message):
    with pytest.raises(cfield.InputError, match=message):
        run.fields("gas", **point)


def test_an_export_is_plain_hdf5_and_spares_other_files(run):
    Path("mine.h5").write_text("months of data")

    command("export", run.folder, "gas", "--grid", "20")
    command("export", run.folder, "images", "--where", "temperature=150nK")
    refusal = command("export", run.folder, "gas", "--out", "mine.h5", code=2)

    with h5py.File("gas.h5") as file:
        assert (file.attrs["format"], file.attrs["version"]) == ("cfield-fields", 1)
        np.testing.assert_allclose(file["temperature=150nK/psi"][:100], by_hand(run, "150 nK", (20, 20)), atol=1e-10)
        np.testing.assert_allclose(file["temperature=150nK/x"], np.arange(20) * 0.8)
    with h5py.File("images.h5") as file:
        images = run.fields("images", temperature="150 nK")
        assert images.dims == ("sample", "z", "x")
        np.testing.assert_array_equal(file["image"][5], images[5])
    assert "left alone" in refusal and Path("mine.h5").read_text() == "months of data"


def test_an_array_is_analysed_and_evolved():
    # A plane wave of density n only turns its phase, at the rate k²/2 + g·n.
    x, y, k = np.arange(32) * 0.5, np.arange(24) * 0.5, 2 * np.pi / 16 * 3
    wave = xarray.DataArray(np.outer(2 * np.exp(1j * k * x), np.ones(24)), coords={"x": x, "y": y}, dims=("x", "y"))
    steps = {
        "given": {"use": "fields", "input": wave},
        "plain": {"use": "fields", "input": wave.values.T, "box": "16 um x 12 um"},
        "later": {"use": "evolve", "of": "plain", "g": 0.1, "cutoff": "3 /um", "duration": "2 ms"},
    }

    run = cfield.run({"steps": steps})

    assert run.summary["N_C"][0] == pytest.approx(4 * 16 * 12)
    np.testing.assert_array_equal(run.fields("given")[0], wave.T)
    later = run.fields("later", grid=(32, 24))[-1]
    assert later.time == pytest.approx(2)
    turn = (k**2 / 2 + 0.1 * 4) * 2 / 1.36848043  # The unit of time for rubidium-87 is 1.368 ms.
    np.testing.assert_allclose(later, wave.T * np.exp(-1j * turn), atol=1e-5)
