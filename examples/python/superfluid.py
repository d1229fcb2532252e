from typing import Annotated

import numpy as np

import cfield


@cfield.step
def my_superfluid(inputs, k_max: Annotated[float, "/um"] = 1):
    """Finds f_s = 1 − χ_t/χ_l at k → 0, from a parabola through ln(χ_t/χ_l) in which each mode has the weight 1/k."""
    low = inputs["k"] <= k_max
    if low.sum() < 4:
        raise cfield.NotApplicable("the box is too small for four wave numbers up to k_max")
    k, modes, chi_l, chi_t = (inputs[name][low] for name in ("k", "modes_in_shell", "chi_l", "chi_t"))
    parabola = np.polyfit(k, np.log(chi_t / chi_l), 2, w=np.sqrt(modes / k))
    f_s = 1 - np.exp(np.polyval(parabola, 0))
    return {"f_s": f_s, "rho_s_lambda2": f_s * inputs["n"] * inputs.gas.thermal_wavelength**2}
