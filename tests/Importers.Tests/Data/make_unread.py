"""Writes the files in unread/, where something other than the data could pass for it. Run it here.

It needs numpy, scipy, h5py, netCDF4 and Pillow.
"""
import os
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import scipy.io
import scipy.sparse
from PIL import Image

v = 1.0 + np.arange(6) + 10 * np.arange(4)[:, None]
psi = v * (1 - 0.5j)
Path("unread").mkdir(exist_ok=True)
os.chdir("unread")

# In each of these, 'psi' cannot be read and 'initial' can.
for name, value in {
    "external": h5py.ExternalLink("other.h5", "psi"),
    "dangling": h5py.SoftLink("/gone"),
    "pairs": psi.view([("x", "f8"), ("y", "f8")]),
    "empty": h5py.Empty("c16"),
    "flat": psi.ravel(),
    "four-axes": psi.reshape(2, 2, 2, 3),
}.items():
    with h5py.File(f"psi-{name}.h5", "w", libver="latest") as f:
        f["psi"], f["initial"] = value, psi
np.savez_compressed("psi-objects.npz", psi=psi.astype(object), initial=psi)
cell = np.empty(2, object)
cell[:] = [psi, psi]
scipy.io.savemat("psi-cell.mat", {"psi": cell, "initial": psi}, do_compression=True)
scipy.io.savemat("psi-sparse.mat", {"psi": scipy.sparse.csc_matrix(psi), "initial": psi}, format="4")
with h5py.File("series.h5", "w", libver="latest") as f:
    f["step1"], f["step2"], f["step3"] = psi, h5py.ExternalLink("other.h5", "psi"), psi
with h5py.File("rival.h5", "w", libver="latest") as f:
    f["final"], f["initial"] = h5py.ExternalLink("other.h5", "psi"), psi

# In each of these, the first row is a filler.
with h5py.File("gap-chunks.h5", "w", libver="latest") as f:
    f.create_dataset("od", v.shape, "u2", chunks=(1, 6))[1:] = v[1:]
with h5py.File("gap-fill.h5", "w", libver="latest") as f:
    f.create_dataset("od", v.shape, "f4", fillvalue=-1)[1:] = v[1:]
for name, kind in {"short": "i2", "float": "f4"}.items():
    with netCDF4.Dataset(f"gap-{name}.nc", "w") as f:
        f.createDimension("y", 4), f.createDimension("x", 6)
        f.createVariable("od", kind, ("y", "x"))[1:] = v[1:]
with h5py.File("gap-marked.h5", "w", libver="latest") as f:
    f["od"] = np.where(v < 10, -999.9, v).astype("f4")
    f["od"].attrs["missing_value"] = -999.9
np.save("gap-masked.npy", np.ma.masked_less(v, 10).astype("f4").filled())
Image.fromarray(np.where(v < 10, -9, v).astype("f4")).save("gap-nodata.tif", tiffinfo={42113: "-9"})
Image.fromarray(np.dstack([v, 255 * (v > 10)]).astype("u1")).save("gap-alpha.png")
Image.fromarray(np.where(v < 10, 0, v).astype("u1")).save("gap-key.png", transparency=0)
