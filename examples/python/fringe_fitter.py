import numpy as np

import cfield


@cfield.fringe_fitter
def my_fringes(image, x, z):
    """Demodulates each column at the strongest ripple, in an image with no background."""
    envelope = image.sum(axis=1)
    centre = np.average(z, weights=envelope)
    width = np.sqrt(np.average((z - centre) ** 2, weights=envelope))
    k = np.linspace(4 / width, np.pi / z[1], 1000)  # Below 4/width lies the cloud's own shape.
    ripples = np.exp(-1j * np.outer(k, z - centre)) @ image
    strongest = (abs(ripples) ** 2).sum(axis=1).argmax()
    fringe = 2 * ripples[strongest] / image.sum(axis=0)  # contrast × exp(i·phase)
    return cfield.FringeProfile(x, abs(fringe), np.angle(fringe), 2 * np.pi / k[strongest], centre, width)
