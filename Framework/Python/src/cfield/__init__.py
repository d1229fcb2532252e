"""Simulates and analyses finite-temperature two-dimensional Bose gases.

    run = cfield.run("predict", box="30 um", temperature=["150 nK", "180 nK"])
    run.summary                                      # a DataFrame
    run.fields("gas", temperature="150 nK")          # a lazy DataArray [sample, y, x], in 1/µm

The work is done by the `cfield` tool, which this package drives. Lengths are in µm, energies in nK and times in ms.
"""

from cfield._checks import force_error
from cfield._data import FringeProfile, Gas, Inputs, Modes, Sample
from cfield._errors import CFieldError, CFieldWarning, InputError, NotApplicable, StepError
from cfield._options import Option
from cfield._plugins import (
    action,
    dislocation_detector,
    fitter,
    fringe_fitter,
    observable,
    potential,
    source,
    step,
    term,
)
from cfield._results import Plan, Run, open
from cfield._running import plan, run, submit

__all__ = [
    "CFieldError",
    "CFieldWarning",
    "FringeProfile",
    "Gas",
    "InputError",
    "Inputs",
    "Modes",
    "NotApplicable",
    "Option",
    "Plan",
    "Run",
    "Sample",
    "StepError",
    "action",
    "dislocation_detector",
    "fitter",
    "force_error",
    "fringe_fitter",
    "observable",
    "open",
    "plan",
    "potential",
    "run",
    "source",
    "step",
    "submit",
    "term",
]
