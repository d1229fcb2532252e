"""The numbers that carry no statistical error. Prints exact.json."""

import argparse
import json
from pathlib import Path

import h5py
import numpy as np

from bose import MS, NK, Gas, charges
from incoherent import G1_above_cutoff, n_above_cutoff
from popov import popov

FIELD_FILE = Path(__file__).resolve().parent.parent / "field.h5"


def stored_field():
    """The gas of field.h5, and its ψ."""
    with h5py.File(FIELD_FILE) as file:
        psi = file["psi"][:]
        return Gas(file.attrs["box_um"], file.attrs["cutoff_per_um"], file.attrs["g"], grid=len(psi)), psi


def write_evolved(path, gas, psi, after_ms=2.5, steps=1000):
    """Writes a file like field.h5, with psi_after evolved anew."""
    after = gas.evolve(gas.modes_of(psi), after_ms / MS, steps)
    with h5py.File(path, "w") as file:
        file.attrs.update(after_ms=after_ms, box_um=gas.L, cutoff_per_um=gas.K, g=gas.g)
        file["psi"] = psi
        file["psi_after"] = gas.psi(after)


def field_numbers(gas, psi):
    c = gas.modes_of(psi)
    winding = charges(psi)
    first_vortices = [[int(row), int(column), int(winding[row, column])] for row, column in np.argwhere(winding)[:4]]
    positive = {size: int((charges(gas.refined(c, size)) > 0).sum()) for size in (128, 256, 512)}
    filtered = gas.psi(c, np.exp(-((gas.k * 5) ** 2) / 2))
    chi_l, chi_t = gas.chi(c)
    return dict(
        modes=gas.modes,
        N_C=gas.number(c),
        E_C=gas.energy(c),
        kinetic_energy=gas.kinetic_energy(c),
        N_0=abs(c[0]) ** 2,
        positive_vortices_by_grid=positive,
        vortices_after_5um_filter=int(abs(charges(filtered)).sum()),
        first_vortices_row_column_charge=first_vortices,
        chi_l_at_nx1_ny2=chi_l[2, 1],
        chi_t_at_nx1_ny2=chi_t[2, 1],
    )


def i_region_numbers(gas, T_nK=217, mu_C=5.39, n_C=30.9, radii=(0, 0.5, 1, 2, 5, 10)):
    T = T_nK / NK
    n_I = n_above_cutoff(gas, T, mu_C, n_C)
    G1_I = G1_above_cutoff(gas, radii, T, mu_C, n_C).tolist()
    return dict(T_nK=T_nK, mu_C=mu_C, n_C=n_C, g=gas.g, cutoff_per_um=gas.K, n_I=n_I, r_um=radii, G1_I=G1_I)


def popov_numbers(box_um, T_nK, density=40):
    return dict(box_um=box_um, T_nK=T_nK) | popov(box_um, density, T_nK / NK)._asdict()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--field", metavar="FILE", help="also write field.h5 here, with psi_after evolved anew")
    field_path = parser.parse_args().field
    gas, psi = stored_field()
    numbers = {
        "field.h5": field_numbers(gas, psi),
        "hartree_fock": i_region_numbers(gas),
        "popov": [popov_numbers(box_um, T_nK) for box_um, T_nK in ((50, 150), (100, 20), (100, 170))],
    }
    print(json.dumps(numbers, indent=1))
    if field_path:
        write_evolved(field_path, gas, psi)
