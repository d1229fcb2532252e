"""Writes this folder's files with the tools that users have. Run it here.

It needs numpy, scipy, h5py, hdf5storage, tifffile, Pillow, astropy, optipng and xmds2.
Every array holds v[t, y, x] = 1 + x + 10 y + 100 t, on 4 rows and 6 columns, and a complex one holds v (1 - i/2).
The pitch is 0.5 along x and 2 along y.
"""
import shutil
import subprocess
import tempfile
from pathlib import Path

import h5py
import hdf5storage
import numpy as np
import scipy.io
import tifffile
from astropy.io import fits
from PIL import Image


def ramp(frames=3, rows=4, columns=6):
    t, y, x = np.ogrid[:frames, :rows, :columns]
    return 1.0 + x + 10 * y + 100 * t


v = ramp()
psi = v * (1 - 0.5j)
last = np.moveaxis(psi, 0, -1)
x, y = 0.5 * np.arange(6) - 1.5, 2.0 * np.arange(4)

np.save("stack.npy", psi)
np.save("fortran-big-endian.npy", np.asfortranarray(psi.astype(">c8")))
np.save("frames-last.npy", np.ascontiguousarray(last))
np.save("int16.npy", v.astype("<i2"))
np.save("half.npy", v[0].astype("f2"))
np.save("pickled.npy", np.array([{"g": 0.15}], dtype=object))
np.savez("plain.npz", psi=psi, other=2 * psi, x=x, y=y, parameters={"g": 0.15})
np.savez_compressed("compressed.npz", field=np.asfortranarray(psi), x=x, y=y)
np.savez("mesh-ij.npz", psi_re=psi[0].real.T, psi_im=psi[0].imag.T, **dict(zip("XY", np.meshgrid(x, y, indexing="ij"))))
np.savez("falling-y.npz", psi=psi[0, ::-1], x=x, y=y[::-1])
np.savez("timed.npz", psi=last, t=np.arange(3))
np.savez("two.npz", a=psi[0], b=2 * psi[0])
np.savez("shot.npz", atoms=10 + 1e4 * np.exp(-v[0] / 100), probe=np.full((4, 6), 10 + 1e4), dark=np.full((4, 6), 10))

np.savetxt("numpy.txt", psi[0], header="psi at t = 0")
np.savetxt("real.csv", psi[0].real, delimiter=",")
np.savetxt("imaginary.csv", psi[0].imag, delimiter=",")

scipy.io.savemat("v4.mat", {"note": "text", "psi": psi[0], "x": x, "y": y}, format="4")
scipy.io.savemat("v5.mat", {"note": "text", "mask": v[0] > 9, "psi": last, "dx": 0.5, "dy": np.uint8(2)})
run = {"x": x, "cells": np.array([1, "a"], dtype=object), "psi": last.astype("c8"), "y": y}
scipy.io.savemat("v7-struct.mat", {"run": run}, do_compression=True)
Path("v73.mat").unlink(missing_ok=True)
hdf5storage.savemat("v73.mat", {"note": "text", "psi": last, "x": x, "y": y}, store_python_metadata=False)

with h5py.File("h5py.h5", "w") as f:
    f["psi"], f["density"], f["x"], f["y"] = psi, abs(psi) ** 2, x, y
with h5py.File("gzip-big-endian.h5", "w", libver="latest") as f:
    filters = {"compression": "gzip", "shuffle": True, "fletcher32": True}
    f.create_dataset("runs/a/field", data=psi.astype(">c8"), chunks=(2, 3, 4), **filters)
    f["grid/x"], f["grid/y"] = x.astype(">f4"), y.astype(">i2")
with h5py.File("swapped-members.h5", "w", userblock_size=1024) as f:
    f["psi"] = np.rec.fromarrays([psi.imag, psi.real], dtype=[("imag", "<f4"), ("real", ">f8")])
with h5py.File("lzf.h5", "w") as f:
    f.create_dataset("psi", data=psi, compression="lzf")
    noise = np.random.default_rng(1).integers(0, 2**32, (4, 6), dtype="u4")
    f["noise"] = noise
    f.create_dataset("noise_lzf", data=noise, compression="lzf")
    f.create_dataset("noise_shuffled", data=noise, compression="lzf", shuffle=True)
with h5py.File("pygpe.hdf5", "w") as f:  # The layout of PyGPE's DataManager.
    f["grid/nx"], f["grid/ny"], f["grid/dx"], f["grid/dy"], f["parameters/g"] = 6, 4, 0.5, 2.0, 1
    f.create_dataset("wavefunction", data=psi.T, maxshape=(6, 4, None))
with h5py.File("labelled.h5", "w") as f:
    f["psi"], f["ys"], f["x"] = psi.transpose(2, 0, 1), y, x
    f["psi"].dims[0].label, f["psi"].dims[1].label = "x", "t"
    f["ys"].make_scale()
    f["psi"].dims[2].attach_scale(f["ys"])
with h5py.File("absurd.h5", "w") as f:
    f.create_dataset("psi", (10**6, 10**6), "c16", chunks=(8, 8))
with h5py.File("virtual.h5", "w") as f:
    layout = h5py.VirtualLayout((4, 6), "f8")
    layout[:] = h5py.VirtualSource("elsewhere.h5", "psi", (4, 6))
    f.create_virtual_dataset("psi", layout)

with tempfile.TemporaryDirectory() as folder:
    shutil.copy("xmds.xmds", folder)
    subprocess.run("xmds2 xmds.xmds && ./xmds", shell=True, cwd=folder, check=True, capture_output=True)
    for name in "xmds.h5", "xmds-breakpoint.h5":
        shutil.copy(Path(folder, name), name)

grey = {"photometric": "minisblack"}
tifffile.imwrite("pages.tif", v.astype("u2"), **grey)
tifffile.imwrite("big-endian-float.tif", v.astype("f4"), byteorder=">", rowsperstrip=3, **grey)
tifffile.imwrite("big-endian-double.tif", v, byteorder=">", **grey)
tifffile.imwrite("bigtiff.tif", v.astype("i2"), bigtiff=True, **grey)
tifffile.imwrite("tiled.tif", ramp(2, 20, 37).astype("i4"), tile=(16, 16), compression="zlib", predictor=True, **grey)
tifffile.imwrite("imagej.tif", v.astype("u2"), imagej=True)
Image.fromarray(v[0].astype("u1")).save("lzw.tif", compression="tiff_lzw")
Image.fromarray(v[0].astype("f4")).save("float-predictor.tif", compression="tiff_adobe_deflate", tiffinfo={317: 3})
Image.fromarray(ramp(1, 40, 37)[0].astype("u2")).save("16-bit.png")
Image.fromarray(v[0].astype("u1")).convert("RGBA").save("grey-rgba.png")
Image.fromarray(v[0].astype("u1")).convert("P").save("palette.png")
Image.fromarray(np.moveaxis(v, 0, -1).astype("u1"), "RGB").save("colour.png")
shutil.copy("16-bit.png", "interlaced.png")
subprocess.run(["optipng", "-quiet", "-force", "-nx", "-i1", "-f4", "interlaced.png"], check=True)

fits.writeto("cube.fits", v.astype("u2"), overwrite=True)
scaled = fits.ImageHDU(v[0].copy(), name="OD")
scaled.scale("int16", bscale=0.25, bzero=7)
table = fits.BinTableHDU.from_columns([fits.Column("t", "D", array=x)])
fits.HDUList([fits.PrimaryHDU(), table, scaled]).writeto("extension.fits", overwrite=True)
