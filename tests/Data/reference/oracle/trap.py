"""Rubidium-87 in a round harmonic trap, with a circular cutoff and a local matched I-region. Prints one JSON line."""

import argparse
import json

import numpy as np
from scipy import fft

from bose import DOP8, MS, NK, Gas, library, pointer
from incoherent import hartree_fock, matched_density, solve_gap

RING_RADII = np.arange(1, 22, 2)  # µm; each ring is 2 µm wide
UPDATES_PER_ROUND = 20  # between corrections of n_I(x)


def angular_frequency(hertz):
    return 2 * np.pi * hertz * MS / 1000


class Trapped(Gas):
    """A gas in the potential V, which is changed by writing into that array. Positions count from the box's middle."""

    def __init__(self, box, cutoff, g=0.15, grid=None):
        super().__init__(box, cutoff, g, grid)
        self.y, self.x = self.positions(self.M)
        self.V = np.zeros((self.M, self.M))
        library.box_potential(self.handle, pointer(self.V))

    def positions(self, size):
        """y and x on a grid with `size` points a side."""
        along_axis = (np.arange(size) / size - 0.5) * self.L
        return np.meshgrid(along_axis, along_axis, indexing="ij")

    def band_limited(self, potential, fine=4):
        """The part of V(x, y) with wave numbers up to 2K along each axis, which is all that P{Vψ} sees."""
        y, x = self.positions(fine * self.M)
        index = fft.fftfreq(self.M, 1 / self.M).astype(int)
        spectrum = fft.fft2(potential(x, y))[np.ix_(index, index)]
        kept = abs(index) <= 2 * self.highest_mode
        return fft.ifft2(spectrum * np.outer(kept, kept)).real / fine**2

    def energy(self, c):
        """Gas.energy halves the whole nonlinear term, so the other half of ∫ V|ψ|² d²x is added here."""
        return super().energy(c) + np.mean(self.V * abs(self.psi(c)) ** 2) * self.L**2 / 2

    def drive(self, c, potential, time, steps):
        """Solves i dc/dt = ε c + P{(V(x, y, t) + g|ψ|²)ψ}, by plain Runge-Kutta steps of order 8."""

        def slope(t, field):
            self.V[:] = self.band_limited(lambda x, y: potential(x, y, t), fine=2)
            return -1j * (self.eps * field + self.nonlinear(field))

        def weighted_sum(weights, slopes):
            return sum(weight * value for weight, value in zip(weights, slopes))

        dt = time / steps
        for step in range(steps):
            slopes = []
            for row, node in zip(DOP8.matrix, DOP8.nodes):
                stage = c + dt * weighted_sum(row, slopes)
                slopes.append(slope((step + node) * dt, stage))
            c = c + dt * weighted_sum(DOP8.weights, slopes)
        return c


def equilibrium(gas, potential, T, mu, count, rng, steps=150, warm_up=320, smooth=1.0):
    """Draws fields in the potential V + 2g·n_I(x). Returns the fields, n_C(x), n_I(x) and the acceptance.

    n_I is the matched density at gap = 2g·(n_C + n_I) + V − µ. The warm-up iterates it to self-consistency, and it is
    then held. The field feels it through a Gaussian of width `smooth`.
    """
    g = gas.g
    V = potential(gas.x, gas.y)
    bare = gas.band_limited(potential)
    blur = np.exp(-((gas.k * smooth) ** 2) / 2) * (gas.k <= 2 * gas.K)

    def i_region(n_C):
        gap = solve_gap(lambda gap: n_C + matched_density(T, gap, gas.K), g, mu - V)
        return matched_density(T, gap, gas.K)

    def effective_potential(n_I):
        return bare + 2 * g * fft.ifft2(fft.fft2(n_I) * blur).real

    # 1. Start from a Thomas-Fermi cloud with thermal noise.
    n_C = np.maximum(hartree_fock(T, g, mu - V), (mu - V) / g + 0.3 * T)
    n_I = matched_density(T, 2 * g * n_C + V - mu, gas.K)
    thomas_fermi = gas.modes_of(np.sqrt(np.maximum(mu - V, 0) / g))
    c = thomas_fermi + gas.noise(rng) * np.sqrt(T / (gas.eps + V.mean()))
    gas.V[:] = effective_potential(n_I)
    dt = 0.5 * gas.modes**-0.25

    # 2. Warm up in rounds. The first is discarded; n_C is then the last round's, and from half-way a running mean.
    summed_density = 0
    for done in range(1, warm_up + 1):
        c, _ = gas.hmc(c, T, mu, rng, dt * rng.uniform(0.8, 1.2), steps, always=done <= UPDATES_PER_ROUND)
        summed_density = summed_density + abs(gas.psi(c)) ** 2
        if done % UPDATES_PER_ROUND == 0:
            latest = summed_density / UPDATES_PER_ROUND
            summed_density = 0
            if done == UPDATES_PER_ROUND:
                continue
            if done <= warm_up / 2:
                n_C = latest
            else:
                n_C = n_C + (latest - n_C) * UPDATES_PER_ROUND / (done - warm_up / 2)
            gas.V[:] = effective_potential(i_region(n_C))

    # 3. Sample.
    fields, accepted = [], 0
    for _ in range(count):
        c, moved = gas.hmc(c, T, mu, rng, dt * rng.uniform(0.8, 1.2), steps)
        fields.append(c)
        accepted += moved
    n_C = sum(abs(gas.psi(c)) ** 2 for c in fields) / count
    return np.array(fields), n_C, i_region(n_C), accepted / count


def condensate(fields):
    """The largest eigenvalue of the one-body density matrix ⟨c c†⟩, estimated from below and from above.

    From below: the mode is found in one half of the fields and counted in the other. From above: all do both.
    """

    def occupation(found_in, counted_in):
        _, _, modes = np.linalg.svd(found_in, full_matrices=False)
        return np.mean(abs(counted_in @ modes[0].conj()) ** 2)

    early, late = np.array_split(fields, 2)
    below = np.mean([occupation(late, early), occupation(early, late)])
    above = np.linalg.svd(fields, compute_uv=False).max() ** 2 / len(fields)
    return below, above


def atoms_outside(gas, potential, T, mu):
    """The Hartree-Fock atoms beyond the box, summed over a coarse grid six times as wide."""
    along_axis = gas.L / gas.M * (np.arange(-3 * gas.M, 3 * gas.M, 4) + 1.5)
    spacing = along_axis[1] - along_axis[0]
    x, y = np.meshgrid(along_axis, along_axis)
    outside = np.maximum(abs(x), abs(y)) > gas.L / 2
    return hartree_fock(T, gas.g, mu - potential(x, y))[outside].sum() * spacing**2


def harmonic(gas, frequency_Hz, T_nK, mu_nK, samples, seed=1, radii=RING_RADII):
    """The gas in V = ω²r²/2. For a Lattice this is a line of trap.jsonl."""
    omega = angular_frequency(frequency_Hz)
    T = T_nK / NK
    mu = mu_nK / NK

    def potential(x, y):
        return omega**2 * (x**2 + y**2) / 2

    fields, n_C, n_I, accepted = equilibrium(gas, potential, T, mu, samples, np.random.default_rng(seed))
    density = n_C + n_I
    N_outside = atoms_outside(gas, potential, T, mu)
    N = density.mean() * gas.L**2 + N_outside
    N_C_by_block = [np.mean(abs(block) ** 2, 0).sum() for block in np.array_split(fields, 10)]
    r = np.hypot(gas.x, gas.y)
    return dict(
        box_um=gas.L,
        frequency_Hz=frequency_Hz,
        T_nK=T_nK,
        mu_nK=mu_nK,
        g=gas.g,
        accepted=accepted,
        N=N,
        N_err=np.std(N_C_by_block) / 3,  # √(blocks − 1)
        N_outside=N_outside,
        f_c_bounds=[N_0 / N for N_0 in condensate(fields)],
        r_um=radii.tolist(),
        n_per_um2=[round(density[abs(r - radius) < 1].mean(), 3) for radius in radii],
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("box_um", "frequency_Hz", "T_nK", "mu_nK", "g", "cutoff_per_um"):
        parser.add_argument(name, type=float)
    parser.add_argument("samples", type=int)
    given = parser.parse_args()
    trapped = Trapped(given.box_um, given.cutoff_per_um, given.g)
    print(json.dumps(harmonic(trapped, given.frequency_Hz, given.T_nK, given.mu_nK, given.samples)))
