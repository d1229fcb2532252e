"""Runs the state points of a reference table again, and prints the table."""

import argparse
import csv
import json
from pathlib import Path

from bose import rounded
from equilibrium import state_point
from lattice import Lattice, uniform
from trap import harmonic

FOLDER = Path(__file__).resolve().parent.parent

# lattice.csv and trap.jsonl do not record their numbers of samples.
LATTICE_SAMPLES = 1000
TRAP_SAMPLES = 1600


def equilibrium_row(old, samples):
    samples = samples or int(old["samples"])
    return state_point(old["box_um"], old["T_nK"], old["cutoff_per_um"], samples, old["density_per_um2"], old["g"])


def lattice_row(old, samples):
    density = round(old["density_per_um2"])  # the table has the density reached; the aim was 40 or 3
    return uniform(old["box_um"], int(old["points"]), old["T_nK"], samples or LATTICE_SAMPLES, density, old["g"])


def trap_row(old, samples):
    gas = Lattice(old["box_um"], int(old["points"]), old["g"])
    row = harmonic(gas, old["frequency_Hz"], old["T_nK"], old["mu_nK"], samples or TRAP_SAMPLES)
    return {"points": gas.M} | row


def read(table):
    lines = (FOLDER / table).read_text().splitlines()
    if table.endswith(".jsonl"):
        return [json.loads(line) for line in lines]
    return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(lines)]


def main():
    makers = {"equilibrium.csv": equilibrium_row, "lattice.csv": lattice_row, "trap.jsonl": trap_row}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=makers)
    parser.add_argument("--row", type=int, help="only this row, counted from 1")
    parser.add_argument("--samples", type=int, help="another number of samples, at least 20")
    given = parser.parse_args()

    rows = read(given.table)
    if given.samples is not None and given.samples < 20:
        parser.error("the errors need at least 20 samples")
    if given.row is not None:
        if not 1 <= given.row <= len(rows):
            parser.error(f"{given.table} has rows 1 to {len(rows)}")
        rows = [rows[given.row - 1]]

    is_csv = given.table.endswith(".csv")
    if is_csv:
        print(",".join(rows[0]))
    for old in rows:
        new = makers[given.table](old, given.samples)
        new = {name: new[name] for name in old}
        line = ",".join(f"{value:g}" for value in rounded(new).values()) if is_csv else json.dumps(new)
        print(line, flush=True)


if __name__ == "__main__":
    main()
