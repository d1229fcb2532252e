import numpy as np

import cfield


@cfield.fringe_fitter
def my_fringes(image, x, z):
    """Demodulates each column at the strongest ripple, in an image with no background."""
    envelope = image.sum(axis=1)
    centre = np.average(z, weights=envelope)
    width = np.sqrt(np.average((z - centre) ** 2, weights=envelope))
    k = 2 * np.pi * np.fft.rfftfreq(len(z), z[1])
    power = (abs(np.fft.rfft(image, axis=0)) ** 2).sum(axis=1) * (k > 4 / width)  # Below lies the cloud's own shape.
    k_fringe = np.average(k, weights=power**2)  # The square keeps to the strongest line.
    fringe = 2 * np.exp(-1j * k_fringe * (z - centre)) @ image / image.sum(axis=0)  # contrast × exp(i·phase)
    return cfield.FringeProfile(x, abs(fringe), np.angle(fringe), 2 * np.pi / k_fringe, centre, width)
