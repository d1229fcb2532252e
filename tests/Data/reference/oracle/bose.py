"""A classical Bose field in a periodic square box.

This folder is an independent implementation, for checking CField, of "the paper": C. J. Foster, P. B. Blakie and
M. J. Davis, Phys. Rev. A 81, 023623 (2010). It is built on NumPy, SciPy and FFTW.

Units: ħ = m = k_B = 1, with lengths in µm. NK and MS convert for rubidium-87.
A field is the array c of the amplitudes of the modes with |k| ≤ K (the C-region):

    ψ(x) = Σ c_k exp(i k·x) / L,    N = Σ |c_k|²,    E = Σ ε_k |c_k|² + (g/2) ∫ |ψ|⁴ d²x,    ε_k = k²/2.

Arrays on the grid are indexed [y, x].
"""

import ctypes
import os
import subprocess
from collections import namedtuple
from ctypes import c_double, c_long, c_void_p
from pathlib import Path

import numpy as np
from scipy import fft, integrate

HBAR = 1.054571817e-34  # J s
KB = 1.380649e-23  # J/K
MASS = 86.909180531 * 1.66053906660e-27  # kg
NK = HBAR**2 / MASS / 1e-12 / KB * 1e9  # nK per unit of energy
MS = MASS * 1e-12 / HBAR * 1e3  # ms per unit of time

# The Butcher tableaux of explicit Runge-Kutta methods of orders 4, 5 and 8.
Tableau = namedtuple("Tableau", "matrix weights nodes")
RK4 = Tableau(np.diag([0.5, 0.5, 1.0], -1), np.array([1, 2, 2, 1]) / 6, np.array([0, 0.5, 0.5, 1]))
DP5 = Tableau(np.pad(integrate.RK45.A, ((0, 0), (0, 1))), integrate.RK45.B, integrate.RK45.C)
DOP8 = Tableau(np.ascontiguousarray(integrate.DOP853.A), integrate.DOP853.B, integrate.DOP853.C)


def load_library():
    """Loads pgpe.c, after compiling it to pgpe.so in this folder if that is missing or older."""
    source = Path(__file__).resolve().with_name("pgpe.c")
    built = source.with_suffix(".so")
    if not built.exists() or built.stat().st_mtime < source.stat().st_mtime:
        # Another run that starts meanwhile must not load half a file.
        unfinished = source.with_suffix(f".{os.getpid()}.so")
        flags = ["-O3", "-march=native", "-fcx-limited-range", "-shared", "-fPIC"]
        subprocess.check_call(["gcc", *flags, source, "-o", unfinished, "-lfftw3", "-lm"])
        unfinished.replace(built)
    loaded = ctypes.CDLL(str(built))
    loaded.box_new.restype = c_void_p
    return loaded


library = load_library()


def pointer(array):
    """The address of a contiguous array, for the C library."""
    return array.ctypes.data_as(c_void_p)


class Gas:
    """The modes inside a circular cutoff, on a grid fine enough that |ψ|²ψ does not alias into them."""

    def __init__(self, box, cutoff, g=0.15, grid=None):
        self.L = box
        self.K = cutoff
        self.g = g
        self.highest_mode = int(cutoff * box / 2 / np.pi + 1e-9)  # along an axis, in units of 2π/L
        fast_sizes = sorted(2**power * odd for power in range(3, 11) for odd in (1, 3, 5, 7, 9))
        self.M = grid or next(size for size in fast_sizes if size > 4 * self.highest_mode)

        along_axis = 2 * np.pi / box * fft.fftfreq(self.M, 1 / self.M)
        self.ky, self.kx = np.meshgrid(along_axis, along_axis, indexing="ij")
        self.k = np.hypot(self.kx, self.ky)
        self.cell = np.flatnonzero(self.k <= cutoff + 1e-12).astype(np.int32)  # each mode's place in the flat grid
        self.eps = self.k.flat[self.cell] ** 2 / 2
        self.modes = len(self.cell)
        address = library.box_new(self.M, self.modes, pointer(self.cell), pointer(self.eps), c_double(g), c_double(box))
        self.handle = c_void_p(address)

    def spread(self, c):
        """The amplitudes on the whole grid of wave vectors, with zeros beyond the cutoff."""
        full = np.zeros(self.M**2, complex)
        full[self.cell] = c
        return full.reshape(self.M, self.M)

    def psi(self, c, weight=1):
        """ψ on the grid. `weight` multiplies each mode first, so i·kx gives ∂ψ/∂x."""
        return fft.ifft2(self.spread(c) * weight) * self.M**2 / self.L

    def refined(self, c, size):
        """ψ on a finer grid, with an even number of points a side."""
        padded = np.pad(fft.fftshift(self.spread(c)), (size - self.M) // 2)
        return fft.ifft2(fft.ifftshift(padded)) * size**2 / self.L

    def modes_of(self, psi):
        """The amplitudes of a ψ that is given on the grid."""
        return (fft.fft2(psi) * self.L / self.M**2).flat[self.cell].copy()

    def nonlinear(self, c):
        """P{(V + g|ψ|²)ψ}, where P projects on the modes. V is zero unless the gas is trapped."""
        out = np.empty_like(c)
        library.nonlinear(self.handle, pointer(c), pointer(out))
        return out

    def number(self, c):
        return np.vdot(c, c).real

    def kinetic_energy(self, c):
        return self.eps @ abs(c) ** 2

    def energy(self, c):
        return self.kinetic_energy(c) + np.vdot(c, self.nonlinear(c)).real / 2

    def evolve(self, c, time, steps, tableau=DOP8, mean=0.0):
        """Solves i dc/dt = ε c + P{(V + g|ψ|²)ψ}. The constant energy `mean` is treated exactly, along with ε."""
        c = c.copy()
        dt = c_double(time / steps)
        stages = len(tableau.weights)
        library.lawson(self.handle, pointer(c), dt, c_long(steps), stages, *map(pointer, tableau), c_double(mean))
        return c

    def noise(self, rng):
        """A complex Gaussian number z for each mode, with ⟨|z|²⟩ = 1."""
        return (rng.standard_normal(self.modes) + 1j * rng.standard_normal(self.modes)) / np.sqrt(2)

    def hmc(self, c, T, mu, rng, dt, steps, always=False):
        """One hybrid Monte Carlo update for the weight exp(−(E − µN)/T). Returns the field and whether it moved.

        Momenta p are drawn afresh, and leapfrog follows H = Σ |p_k|²/mass_k + E − µN. The end point is accepted with
        probability min(1, exp(−ΔH/T)), or `always`, which lets a warm-up leave an unlikely start.
        """
        mass = self.eps + 2 * max(mu, 1)  # gives all modes about the same frequency

        def hamiltonian(field, momenta):
            return (abs(momenta) ** 2 / mass).sum() + self.energy(field) - mu * self.number(field)

        p = self.noise(rng) * np.sqrt(T * mass)
        before = hamiltonian(c, p)
        proposal = c.copy()
        library.leapfrog(self.handle, pointer(proposal), pointer(p), pointer(mass), c_double(mu), c_double(dt), steps)
        accepted = always or np.log(rng.random()) < (before - hamiltonian(proposal, p)) / T
        return (proposal if accepted else c), accepted

    def thermometer(self, fields):
        """T and µ_C from two equipartition identities, exact up to terms in 1/modes. With h = ∂E/∂c*,

        ⟨c*·(h − µc)⟩ = modes·T    and    ⟨|h − µc|²⟩ = T Σ (ε_k + 2g·n_C − µ).
        """
        rows = []
        for c in fields:
            h = self.eps * c + self.nonlinear(c)
            rows.append((np.vdot(h, h).real, np.vdot(c, h).real, self.number(c)))
        hh, ch, N = np.mean(rows, 0)
        trace = self.eps.sum() + self.modes * 2 * self.g * N / self.L**2
        T = (hh - ch**2 / N) / (trace - self.modes * ch / N)
        for _ in range(20):
            mu = (ch - self.modes * T) / N
            T = (hh - 2 * mu * ch + mu**2 * N) / (trace - self.modes * mu)
        return T, mu

    def chi(self, c):
        """|j_k|² along k and across it, with j_k = ∫ Im(ψ*∇ψ) exp(−i k·x) d²x / L. Over T they are densities."""
        psi = self.psi(c)

        def current(k):
            return fft.fft2((psi.conj() * self.psi(c, 1j * k)).imag) * self.L / self.M**2

        jx, jy = current(self.kx), current(self.ky)
        k = np.where(self.k > 0, self.k, 1)
        longitudinal = abs(self.kx * jx + self.ky * jy) ** 2 / k**2
        transverse = abs(self.kx * jy - self.ky * jx) ** 2 / k**2
        return longitudinal, transverse


def charges(psi):
    """The winding of the phase round each plaquette of a periodic grid. Counter-clockwise is +1."""
    along_x = np.angle(np.roll(psi, -1, axis=1) * psi.conj())
    along_y = np.angle(np.roll(psi, -1, axis=0) * psi.conj())
    circulation = along_x + np.roll(along_y, -1, axis=1) - np.roll(along_x, -1, axis=0) - along_y
    return np.rint(circulation / 2 / np.pi).astype(int)


def rounded(row):
    """A row of results, to five significant figures."""
    return {name: float(f"{value:.5g}") for name, value in row.items()}
