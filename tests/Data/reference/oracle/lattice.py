"""Uniform rubidium-87 on a periodic lattice, with the matched I-region. Prints one JSON line.

Every mode of the grid is kept. With no projector, there is no edge in k that stiffens the phase.
"""

import argparse
import json

import numpy as np

from bose import NK, rounded
from incoherent import bose_density
from trap import Trapped


class Lattice(Trapped):
    """A field on points × points sites, with the exact dispersion k²/2."""

    def __init__(self, box, points, g=0.15):
        beyond_every_mode = 2 * np.pi * points / box
        super().__init__(box, beyond_every_mode, g, grid=points)
        self.K = 1.12 * np.pi * points / box  # the circle with the same classical density, to 1% in K

    def band_limited(self, potential):
        """V at the sites."""
        return potential(self.x, self.y)

    def helicity(self, n_k, T):
        """Each sample's response to a twist, as a density, averaged over both axes. Along x,

            ρ_s = [N − M·N_edge − P²/T] / L²,    P = Σ k_x |c_k|².

        The dispersion has a kink at the zone's edge, k_x = πM/L. Its N_edge atoms give the second term, and no P.
        """
        n_k = n_k.reshape(-1, self.M, self.M)  # [sample, k_y, k_x]
        edge = self.M // 2
        velocity = np.where(np.arange(self.M) == edge, 0, self.kx[0])

        def response(atoms_by_k):
            N = atoms_by_k.sum(axis=1)
            momentum = atoms_by_k @ velocity
            return N - self.M * atoms_by_k[:, edge] - momentum**2 / T

        along_x = response(n_k.sum(axis=1))
        along_y = response(n_k.sum(axis=2))
        return np.mean([along_x, along_y], 0) / self.L**2

    def n_incoherent(self, T, gap):
        """The matched I-region of a uniform gas: n_Bose − Σ T/(ε_k + gap) / L²."""
        return bose_density(T, gap) - T * np.sum(1 / (self.eps + gap)) / self.L**2


def sample(gas, T, count, rng, density, warm_up):
    """Tunes µ_C until n_C + n_I = density, then draws fields at that µ_C. Returns their |c_k|², and µ_C."""
    g, area = gas.g, gas.L**2
    dt = 0.8 * gas.modes**-0.25

    def update(c, mu, always=False):
        steps = max(60, int(0.3 * gas.L * np.sqrt(mu) / dt / 3))  # the slowest phonon's period grows with the box
        field, _ = gas.hmc(c, T, mu, rng, dt * rng.uniform(0.8, 1.2), steps, always)
        return field

    # 1. Start from a thermal ideal gas, and put the other atoms, at least a tenth, in the condensate.
    c = gas.noise(rng) * np.sqrt(T / (gas.eps + g * density))
    c[0] = np.sqrt(max(density * area - gas.number(c), 0.1 * density * area))
    mu = 1.4 * g * density

    # 2. Warm up, correcting µ_C ever more gently. Keep its mean over the second half.
    history = []
    for i in range(warm_up):
        c = update(c, mu, always=i < 30)
        n_C = gas.number(c) / area
        gap = max(2 * g * n_C - mu, 0.1 * mu)
        shortfall = density - n_C - gas.n_incoherent(T, gap)
        mu += 0.5 * g * shortfall * min(1, 30 / (i + 1))
        history.append(mu)
    mu = np.mean(history[warm_up // 2 :])

    # 3. Sample.
    n_k = []
    for _ in range(count):
        c = update(c, mu)
        n_k.append(abs(c) ** 2)
    return np.array(n_k), mu


def mean_and_error(name, values):
    """The mean of a series, and its standard error from ten blocks."""
    block_means = [block.mean() for block in np.array_split(values, 10)]
    return {name: values.mean(), name + "_err": np.std(block_means) / 3}


def uniform(box_um, points, T_nK, samples, density_per_um2=40.0, g=0.15, seed=1, warm_up=200):
    """A row of lattice.csv. The whole gas has µ = µ_C + 2g·n_I, and λ² = 2π/T."""
    gas = Lattice(box_um, points, g)
    T = T_nK / NK
    n_k, mu_C = sample(gas, T, samples, np.random.default_rng(seed), density_per_um2, warm_up)
    n_C = n_k.sum(1).mean() / box_um**2
    n_I = gas.n_incoherent(T, 2 * g * n_C - mu_C)
    n = n_C + n_I
    row = dict(box_um=box_um, points=points, density_per_um2=n, g=g, T_nK=T_nK)
    row |= dict(mu_nK=(mu_C + 2 * g * n_I) * NK, n_lambda2=n * 2 * np.pi / T)
    row |= mean_and_error("f_c", n_k[:, 0] / n / box_um**2)
    row |= mean_and_error("rho_s_lambda2", gas.helicity(n_k, T) * 2 * np.pi / T)
    return row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("box_um", type=float)
    parser.add_argument("points", type=int)
    parser.add_argument("T_nK", type=float)
    parser.add_argument("samples", type=int)
    parser.add_argument("density_per_um2", type=float, nargs="?", default=40.0)
    parser.add_argument("g", type=float, nargs="?", default=0.15)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    print(json.dumps(rounded(uniform(**vars(parser.parse_args())))))
