from typing import Annotated

import numpy as np

import cfield


@cfield.dislocation_detector
def my_dislocations(profile, threshold: Annotated[float, "rad/um"] = np.pi / 4):
    """Marks a dislocation where the fringe phase changes faster than a threshold, between neighbouring columns."""
    gradient = np.angle(np.exp(1j * np.diff(profile.phase))) / np.diff(profile.x)
    between_columns = (profile.x[:-1] + profile.x[1:]) / 2
    return between_columns[abs(gradient) > threshold]
