"""The Popov estimate of a uniform gas, from appendix A.1 of the paper."""

from collections import namedtuple

import numpy as np
from scipy import optimize

Popov = namedtuple("Popov", "cutoff_per_um N_C E_C N_0")


def popov(box, density, T, g=0.15, n_cut=5):
    """The C-region, of the modes with at least `n_cut` atoms, on the condensed branch. None where that has ended.

    E_k = √(ε_k (ε_k + 2g·n₀)),    v_k² = [(ε_k + g·n₀)/E_k − 1]/2,    b_k = 1/[exp(E_k/T) − 1],
    n_k = (2v_k² + 1) b_k + v_k²,    density = n₀ + Σ n_k / L²,
    E_C = g [(N₀ + N₁)² + N₁²] / (2L²) + Σ E_k (b_k − v_k²),    with N₁ = Σ n_k and both these sums over the C-region.
    """
    # 1. The excited modes, in shells of equal |k|.
    highest = int(np.sqrt(60 * T + 400) * box / 2 / np.pi)
    index = np.arange(-highest, highest + 1)
    shells, degeneracy = np.unique(np.add.outer(index**2, index**2), return_counts=True)
    eps = (2 * np.pi / box) ** 2 * shells[1:] / 2
    degeneracy = degeneracy[1:]

    def atoms_and_energy(n_0):
        E = np.sqrt(eps * (eps + 2 * g * n_0))
        v2 = ((eps + g * n_0) / E - 1) / 2
        bose = 1 / np.expm1(E / T)
        return (2 * v2 + 1) * bose + v2, E * (bose - v2)

    def excess_density(n_0):
        n_k, _ = atoms_and_energy(n_0)
        return n_0 + degeneracy @ n_k / box**2 - density

    # 2. The condensate density is the larger of two roots.
    between_roots = optimize.minimize_scalar(excess_density, bounds=(1e-3, density), method="bounded").x
    if excess_density(between_roots) > 0:
        return None
    n_0 = optimize.brentq(excess_density, between_roots, density)

    # 3. Sum over the C-region.
    n_k, energy_k = atoms_and_energy(n_0)
    inside = n_k >= n_cut
    N_0 = n_0 * box**2
    N_1 = degeneracy[inside] @ n_k[inside]
    E_C = g / 2 / box**2 * ((N_0 + N_1) ** 2 + N_1**2) + degeneracy[inside] @ energy_k[inside]
    return Popov(cutoff_per_um=np.sqrt(2 * eps[inside].max()), N_C=N_0 + N_1, E_C=E_C, N_0=N_0)
