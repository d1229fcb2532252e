"""An array or a DataFrame is read as the same data in a file would be."""

import numpy as np
import pandas
import pytest
import xarray
from support import command

import cfield
from cfield import _arrays, _potentials

X, Y = (np.arange(40) - 20) * 0.5, (np.arange(32) - 16) * 0.5

# A cloud of π√2 atoms, with the widths 1 and 1/√2 µm.
CLOUD = np.exp(-(X**2) / 4 - Y[:, None] ** 2 / 2) + 0j
WELL = 0.2 * X**2 + 0.5 * Y[:, None] ** 2


def labelled(values, unit, per_micron, **attributes):
    axes = {name: (name, axis * per_micron, {"units": unit}) for name, axis in (("x", X), ("y", Y))}
    return xarray.DataArray(values, dims=("y", "x"), coords=axes, attrs=attributes)


def test_a_field_has_its_size_and_atoms_in_any_units():
    x, y = np.meshgrid(X, Y)
    ways = {
        "nm": labelled(CLOUD / 1e3, "nm", 1e3),
        "metres": labelled(CLOUD * 1e6, "metres", 1e-6, units="m**-1").T,
        "mixed": labelled(CLOUD * 1e3, "µm", 1, units="1 / millimeter")[::-1],
        "capitals": labelled(CLOUD, "um", 1).rename(x="X", y="Y").T,
        "dataset": xarray.Dataset({"psi": labelled(CLOUD / 1e3, "nm", 1e3), "V": labelled(WELL, "nm", 1e3)}),
        "points": pandas.DataFrame({"x": x.ravel(), "y": y.ravel(), "re": CLOUD.real.ravel(), "im": 0.0}),
        "grid": pandas.DataFrame(CLOUD, index=Y, columns=X),
    }
    steps = {"f": {"use": "fields", "input": "$psi", "periodic": False}, "size": {"use": "moments", "of": "f"}}

    summary = cfield.run({"parameters": {"psi": ""}, "steps": steps}, psi=list(ways.values())).summary

    expected = [[1, 0.5**0.5, np.pi * 2**0.5]] * len(ways)
    np.testing.assert_allclose(summary[["width_x_um", "width_y_um", "N_C"]], expected, rtol=1e-6)


@pytest.mark.parametrize("unit, size", [("uK", 1e3), ("microkelvin", 1e3), ("kHz", 47.99243073), ("J", 7.242970516e31)])
def test_a_potential_is_in_its_own_units(unit, size):
    picture = _potentials.as_picture(labelled(WELL / size, "nm", 1e3, units=unit), None, "V")

    np.testing.assert_allclose(picture["input"], WELL, rtol=1e-9)
    assert picture["size"] == ("20.0 um", "16.0 um")


def test_a_unit_of_another_kind_does_not_pass_in_silence():
    with pytest.warns(cfield.CFieldWarning, match="the unit 'um' is no energy"):
        _potentials.as_picture(labelled(WELL, "um", 1, units="um"), None, "V")
    with pytest.raises(cfield.InputError, match="the unit of x, 'pixel', is no length"):
        _potentials.as_picture(labelled(WELL, "pixel", 1), None, "V")


@pytest.mark.filterwarnings("ignore:.*too coarse")
@pytest.mark.parametrize("library", ["astropy.units", "pint"])
def test_a_quantity_brings_its_unit(library):
    module = pytest.importorskip(library)
    quantity = module.UnitRegistry().Quantity if library == "pint" else module.Quantity
    gas = {"use": "ground-state", "atoms": 200, "box": "20 um x 16 um", "spacing": "0.5 um"}
    written_out = {"use": "picture", "input": quantity(WELL / 1e3, "uK"), "size": "20 um", "blur": "0 um"}
    steps = {
        "plain": {**gas, "potential": WELL},
        "quantity": {**gas, "potential": quantity(WELL / 1e3, "uK")},
        "picture": {**gas, "potential": {**written_out, "centre": ["-0.25 um", "-0.25 um"]}},
        "field": {"use": "fields", "input": quantity(CLOUD * 1e6, "1/m"), "box": "20 um x 16 um", "periodic": False},
    }

    summary = cfield.run({"steps": steps}).summary.iloc[0]

    # The summary repeats a column only where a later step's value differs.
    np.testing.assert_allclose(summary.filter(regex="mu_nK$"), summary["mu_nK"], rtol=1e-6)
    assert summary.filter(regex="N_C$").iloc[-1] == pytest.approx(np.pi * 2**0.5)


@pytest.mark.filterwarnings("ignore::cfield.CFieldWarning")
def test_fields_that_are_handed_back_are_read_as_their_export():
    gas = {"use": "ground-state", "atom": "Na23", "atoms": 300, "g": 0.1, "box": "12 um", "potential": WELL[:, 4:36]}
    shots = {"use": "experiment", "of": "gas", "interval": "0.25 ms", "stages": [{"duration": "0.5 ms"}]}
    first = cfield.run({"steps": {"gas": gas, "shots": shots}})
    command("export", first.folder, "shots")
    psi = first.fields("shots")
    in_seconds = psi.assign_coords(time=("sample", psi.time.values / 1e3, {"units": "s"})).swap_dims(sample="time")
    as_durations = psi.assign_coords(time=("sample", pandas.to_timedelta(psi.time.values, "ms")))
    ways = {"file": "shots.h5", "array": psi, "seconds": in_seconds.T, "durations": as_durations, "one": psi[1]}

    run = cfield.run({"steps": {name: {"use": "fields", "input": given} for name, given in ways.items()}}, out="back")

    for name in ways:
        back, chosen = run.fields(name), [1] if name == "one" else [0, 1, 2]
        assert (
            back.attrs["g"],
            back.attrs["mass_u"],
        ) == (0.1, psi.attrs["mass_u"])
        np.testing.assert_allclose(back.time, psi.time[chosen], atol=1e-12)
        np.testing.assert_allclose(back, psi[chosen], atol=1e-12)


def test_a_dataframe_is_a_table():
    lab = pandas.DataFrame({"T (uK)": [0.085, 0.155, 1.234], "fano": [0.7, 1.5, 2.3], "fano_err": [0.1, 0.2, 0.3]})
    ways = {
        "plain": lab,
        "indexed": lab.set_index("T (uK)"),
        "filtered": lab.set_axis([7, 3, 9]),
        "series": lab.set_index("T (uK)")["fano"],
        "unnamed": pandas.DataFrame(lab.to_numpy() * [1000, 1, 1]),
        "array": lab.to_numpy() * [1000, 1, 1],
    }
    steps = {name: {"use": "measured", "file": given} for name, given in ways.items()}

    tables = cfield.run(
        {"steps": {**steps, "parameter": {"use": "measured", "file": "$lab"}}, "parameters": {"lab": ""}}, lab=lab
    ).tables

    for name in [*ways, "parameter"]:
        np.testing.assert_allclose(tables[name].iloc[:, :2], [[85, 0.7], [155, 1.5], [1234, 2.3]])
    assert list(tables["indexed"]["fano_err"]) == [0.1, 0.2, 0.3] and "T_nK" in tables["indexed"]


def test_a_mistake_in_a_dataframe_is_said_of_the_dataframe():
    lab = pandas.DataFrame({"T": [1, 2], "f": [1, 2], "f_err": [0.1, -0.1]})

    with pytest.raises(cfield.InputError, match=r"the DataFrame in workflow\['steps'\]\['lab'\].*negative error"):
        cfield.run({"steps": {"lab": {"use": "measured", "file": lab}}})


def test_arrays_keep_the_files_by_which_released_runs_know_them(folder):
    values = np.arange(32 * 40.0).reshape(32, 40)

    assert _arrays.save_array(values, folder).name == "array-3b862f67b4079a66.npy"
    assert _arrays.save_array(labelled(values, "um", 1).T, folder).name == "array-688e9c8be2de947f.npz"
