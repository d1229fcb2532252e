"""Checks for the authors of plugins."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cfield._data import positions


def force_error(term: Callable[..., Any], density: float = 30, **options: Any) -> float:
    """How far a term's force is from δE/δψ*, relative to its size. It is below 1e-6 if the two agree.

    The term is tried on a random field of about this density in 1/µm², with these options.
    """
    x, y = np.meshgrid(positions(-6, 12, 24), positions(-5, 10, 16))
    cell, nudge = 12 / 24 * 10 / 16, 1e-5
    noise = np.random.default_rng(1).normal(size=(2, *x.shape))
    psi = np.sqrt(density) * (1 + 0.3 * (noise[0] + 1j * noise[1]))

    # Along any change δψ of the field, dE = 2·Re ∫ δψ*·F. The force's own direction shows a wrong factor best.
    force = term(psi, x, y, **options)[1]
    change = force * np.linalg.norm(psi) / np.linalg.norm(force) + psi[::-1] - psi.mean()
    slope = (term(psi + nudge * change, x, y, **options)[0] - term(psi - nudge * change, x, y, **options)[0]) / (
        2 * nudge
    )
    size = 2 * cell * np.linalg.norm(change) * np.linalg.norm(force)
    return float(abs(slope - 2 * cell * np.vdot(change, force).real) / size)
