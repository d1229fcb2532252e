"""Strang steps of the Gross-Pitaevskii equation on a square lattice, as they are usually written in NumPy.

usage: split_step.py SITES SIDE G STEP STEPS
Reads the modes from start.bin, writes them to end.bin, and prints the processor seconds for one step.
"""

import sys
import time

import numpy as np

sites, steps = int(sys.argv[1]), int(sys.argv[5])
side, g, h = map(float, sys.argv[2:5])
k = 2 * np.pi * np.fft.fftfreq(sites, side / sites)
energy = (k[:, None] ** 2 + k[None, :] ** 2) / 2
half, whole = np.exp(-0.5j * h * energy), np.exp(-1j * h * energy)
modes = half * np.fromfile("start.bin", complex).reshape(sites, sites)

start = time.process_time()
for step in range(1, steps + 1):
    psi = np.fft.ifft2(modes)
    psi *= np.exp(-1j * g * h * (psi.real**2 + psi.imag**2))
    modes = np.fft.fft2(psi)
    modes *= whole if step < steps else half
print((time.process_time() - start) / steps)
modes.tofile("end.bin")
