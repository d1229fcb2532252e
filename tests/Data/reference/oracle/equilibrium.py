"""Equilibrium values of uniform rubidium-87 at one state point, by hybrid Monte Carlo. Prints one JSON line."""

import argparse
import json

import numpy as np
from scipy import fft, optimize, special

from bose import MS, NK, Gas, charges, rounded
from incoherent import G1_above_cutoff, n_above_cutoff

LARGEST_FITTED_K = 1.0  # /µm, in the extrapolation of χ(k)
PAIR_BLUR = 5  # µm: the Gaussian filter that removes bound vortex pairs
WINDOW = 50  # µm: the length in which p_u and p_dislocation look for an event
FRINGE_SPACING = 2 * np.pi * 22 / MS / 3  # µm: h·t/(m·d) for clouds 3 µm apart, after 22 ms


def sample(gas, T, count, rng, density=40.0, steps=120):
    """Tunes µ_C until n_C + n_I = density, then draws fields at that µ_C. Returns the fields, µ_C and acceptance."""
    # 1. Start from a thermal ideal gas with a guessed gap, and put the other atoms in the condensate.
    gap = 3
    n_C = density + T / 2 / np.pi * np.log1p(-np.exp(-(gas.K**2 / 2 + gap) / T))
    c = gas.noise(rng) * np.sqrt(T / (gas.eps + gap))
    c[0] = np.sqrt(max(n_C * gas.L**2 - gas.number(c), 0))
    mu = 1.5 * gas.g * n_C
    dt = 0.9 * gas.modes**-0.25

    # 2. Warm up, correcting µ_C ever more gently. Keep its mean over the second half.
    warm_up = max(count // 4, 120)
    history = []
    for i in range(warm_up):
        c, _ = gas.hmc(c, T, mu, rng, dt * rng.uniform(0.8, 1.2), steps, always=i < 30)
        n_C = gas.number(c) / gas.L**2
        shortfall = density - n_C - n_above_cutoff(gas, T, mu, n_C)
        mu += 0.5 * gas.g * shortfall * min(1, 30 / (i + 1))
        history.append(mu)
    mu = np.mean(history[warm_up // 2 :])

    # 3. Sample.
    fields, accepted = [], 0
    for _ in range(count):
        c, moved = gas.hmc(c, T, mu, rng, dt * rng.uniform(0.8, 1.2), steps)
        fields.append(c)
        accepted += moved
    return np.array(fields), mu, accepted / count


def fringes(gas, first, second, n_I, depth=10.0, blur=3.0, spacing=FRINGE_SPACING):
    """The contrast and phase of two clouds' fringes, in closed form rather than by fitting an image:

        c(x) exp(iθ(x)) = 2 ⟨ψ₁ψ₂*⟩ exp(−2π²·blur²/spacing²) / (⟨|ψ₁|² + |ψ₂|²⟩ + 2 n_I).

    ⟨…⟩ averages over `depth` along y, and smooths along x with a Gaussian of width `blur`.
    """
    points = 2 * gas.M
    rows = round(depth / gas.L * points)
    psi_1 = gas.refined(first, points)[:rows]
    psi_2 = gas.refined(second, points)[:rows]
    k = 2 * np.pi * fft.fftfreq(points, gas.L / points)

    def imaged(values):
        return fft.ifft(fft.fft(values.mean(0)) * np.exp(-((k * blur) ** 2) / 2))

    visibility = np.exp(-2 * (np.pi * blur / spacing) ** 2)
    total_density = imaged(abs(psi_1) ** 2 + abs(psi_2) ** 2).real + 2 * n_I
    return 2 * imaged(psi_1 * psi_2.conj()) * visibility / total_density


def fringe_statistics(gas, contrast):
    """C²(Lx) = |mean of c·exp(iθ) over a length Lx|², averaged over positions, and whether |dθ/dx| > π/4 per µm."""
    points = len(contrast)
    dx = gas.L / points
    widths = np.rint(np.linspace(10, gas.L / 2, 16) / dx).astype(int)
    running_sum = np.cumsum(np.r_[0, contrast, contrast])  # twice round the periodic box
    C2 = [
        np.mean(abs(running_sum[width : width + points] - running_sum[:points]) ** 2) / width**2 for width in widths
    ]
    phase_steps = abs(np.angle(np.roll(contrast, -1) * contrast.conj()))
    slope = phase_steps[: round(WINDOW / dx)] / dx
    return dict(Lx=widths * dx, C2=C2, p_dislocation=slope.max() > np.pi / 4)


def vortex_counts(gas, c):
    """All vortices, those that outlast the filter, and whether any of the latter lies in the window."""
    every = abs(charges(gas.refined(c, 2 * gas.M)))
    unpaired = abs(charges(gas.psi(c, np.exp(-((gas.k * PAIR_BLUR) ** 2) / 2))))
    window = np.arange(gas.M) * gas.L / gas.M < WINDOW
    return dict(N_v=every.sum(), N_u=unpaired.sum(), p_u=unpaired[window][:, window].any())


def per_sample(gas, fields, n_I):
    """Each raw observable as an array with one row for each field. The estimators work on means of rows."""
    fitted = gas.k <= LARGEST_FITTED_K
    rows = []
    for i, c in enumerate(fields):
        chi_l, chi_t = gas.chi(c)
        partner = fields[i - len(fields) // 2]
        row = dict(n_k=abs(c) ** 2, E=gas.energy(c), chi_l=chi_l[fitted], chi_t=chi_t[fitted])
        row |= vortex_counts(gas, c)
        row |= fringe_statistics(gas, fringes(gas, c, partner, n_I))
        rows.append(row)
    return {name: np.array([row[name] for row in rows], float) for name in rows[0]}


def at_zero(k, chi):
    """The paper's extrapolation to k = 0: ln χ is quadratic in k, with squared residuals weighted by 1/k."""
    k, chi = k[k > 0], chi[k > 0]
    _, _, constant = np.polyfit(k, np.log(chi), 2, w=k**-0.5)
    return np.exp(constant)


def decay_exponent(x, y):
    """b in the least-squares fit y = a·x^(−b)."""
    (_, exponent), _ = optimize.curve_fit(lambda x, a, b: a * x**-b, x, y, (1, 0.2), maxfev=9999)
    return exponent


def estimate(gas, mean, T, mu):
    """The reported quantities, from the means of the raw observables.

    f_c = N₀/N,    f_s = 1 − χ_t(0)/χ_l(0),    sum_rule = χ_l(0)/(T·n_C),    g¹(r) ∝ r^(−α),    C²(Lx) ∝ Lx^(−2α′).
    """
    n_k = mean["n_k"]
    n_C = n_k.sum() / gas.L**2
    n_I = n_above_cutoff(gas, T, mu, n_C)
    n = n_C + n_I

    k = gas.k[gas.k <= LARGEST_FITTED_K]
    longitudinal = at_zero(k, mean["chi_l"] / T)
    transverse = at_zero(k, mean["chi_t"] / T)

    # The average of G¹ over angles is Σ n_k J₀(kr) / L².
    wavelength = np.sqrt(2 * np.pi / T)
    radii = np.linspace(10 * wavelength, min(40 * wavelength, gas.L / 2), 40)
    G1_C = special.j0(np.outer(radii, np.sqrt(2 * gas.eps))) @ n_k / gas.L**2
    g1 = (G1_C + G1_above_cutoff(gas, radii, T, mu, n_C)) / n

    return dict(
        n_C=n_C,
        n_I=n_I,
        n=n,
        n_at_cutoff=n_k[gas.eps > 0.95 * gas.eps.max()].mean(),
        E_per_atom_nK=mean["E"] / n_k.sum() * NK,
        f_c=n_k[0] / n / gas.L**2,
        f_s=1 - transverse / longitudinal,
        sum_rule=longitudinal / n_C,
        alpha=decay_exponent(radii, g1),
        alpha_prime=decay_exponent(mean["Lx"], mean["C2"]) / 2,
        N_v=mean["N_v"],
        N_u=mean["N_u"],
        p_u=mean["p_u"],
        p_dislocation=mean["p_dislocation"],
    )


def measure(gas, fields, T, mu, blocks=10):
    """Each estimate, with its jackknife error: √(blocks − 1) times its scatter as one block at a time is left out."""
    n_C = np.mean(abs(fields) ** 2, 0).sum() / gas.L**2
    raw = per_sample(gas, fields, n_above_cutoff(gas, T, mu, n_C))

    # Fields i and i + half interfere with each other, so they share a block.
    half = len(fields) // 2
    block = np.arange(len(fields)) % half * blocks // half

    def estimate_from(kept):
        return estimate(gas, {name: values[kept].mean(0) for name, values in raw.items()}, T, mu)

    whole = estimate_from(np.full(len(fields), True))
    parts = [estimate_from(block != left_out) for left_out in range(blocks)]
    errors = {name + "_err": np.std([part[name] for part in parts]) * np.sqrt(blocks - 1) for name in whole}
    return whole | errors


def state_point(box_um, T_nK, cutoff_per_um, samples, density_per_um2=40.0, g=0.15):
    """A row of equilibrium.csv."""
    gas = Gas(box_um, cutoff_per_um, g)
    T = T_nK / NK
    fields, mu, _ = sample(gas, T, samples, np.random.default_rng(1), density_per_um2)
    row = dict(box_um=box_um, density_per_um2=density_per_um2, g=g, T_nK=T_nK, cutoff_per_um=cutoff_per_um)
    row |= dict(modes=gas.modes, samples=samples, mu_C_nK=mu * NK)
    return row | measure(gas, fields, T, mu)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("box_um", type=float)
    parser.add_argument("T_nK", type=float)
    parser.add_argument("cutoff_per_um", type=float)
    parser.add_argument("samples", type=int)
    parser.add_argument("density_per_um2", type=float, nargs="?", default=40.0)
    parser.add_argument("g", type=float, nargs="?", default=0.15)
    print(json.dumps(rounded(state_point(**vars(parser.parse_args())))))
