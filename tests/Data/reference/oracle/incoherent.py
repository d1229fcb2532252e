"""The I-region: the atoms that the classical field leaves out.

They are an ideal gas with the Hartree-Fock energies k²/2 + gap, where gap = 2g·n_C − µ_C = 2g·n + V − µ.
"""

import numpy as np
from scipy import integrate, special


def n_above_cutoff(gas, T, mu_C, n_C):
    """The paper's n_I = −(T/2π) ln[1 − exp(−(K²/2 + gap)/T)]."""
    gap = 2 * gas.g * n_C - mu_C
    return -T / 2 / np.pi * np.log1p(-np.exp(-(gas.K**2 / 2 + gap) / T))


def G1_above_cutoff(gas, radii, T, mu_C, n_C):
    """The paper's G¹_I(r) = (1/2π) ∫ k J₀(kr) / [exp((k²/2 + gap)/T) − 1] dk, from K upward."""
    gap = 2 * gas.g * n_C - mu_C
    k = np.linspace(gas.K, np.sqrt(gas.K**2 + 70 * T), 40001)
    weight = k / np.expm1((k**2 / 2 + gap) / T) / 2 / np.pi
    return np.array([integrate.simpson(weight * special.j0(k * r), x=k) for r in radii])


def bose_density(T, gap):
    """The density in all modes, with Bose occupations: −(T/2π) ln[1 − exp(−gap/T)]."""
    return -T / 2 / np.pi * np.log(-np.expm1(-gap / T))


def classical_density(T, gap, K):
    """The density in the modes below K, with the occupations T/(k²/2 + gap): (T/2π) ln[1 + K²/(2·gap)]."""
    return T / 2 / np.pi * np.log1p(K**2 / 2 / gap)


def matched_density(T, gap, K):
    """The matched I-region: all that the Bose gas has beyond the classical field."""
    return bose_density(T, gap) - classical_density(T, gap, K)


def solve_gap(density, g, local_mu):
    """The root of gap = 2g·density(gap) − local_mu at every point, by bisection in ln(gap)."""
    low = np.full(np.shape(local_mu), -40.0)
    high = np.full(np.shape(local_mu), 12.0)
    for _ in range(60):
        middle = (low + high) / 2
        gap = np.exp(middle)
        too_large = gap > 2 * g * density(gap) - local_mu
        low = np.where(too_large, low, middle)
        high = np.where(too_large, middle, high)
    return np.exp(high)


def hartree_fock(T, g, local_mu):
    """The density of a wholly normal gas at the local chemical potential µ − V."""
    gap = solve_gap(lambda gap: bose_density(T, gap), g, local_mu)
    return bose_density(T, gap)
