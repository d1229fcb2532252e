"""Writes the files in described/, which say something of their own axes, scale, frames or times. Run it here.

It needs numpy, h5py, netCDF4, tifffile, Pillow, astropy, tiffcp, octave and gfortran.
The values are those of make.py: v[t, y, x] = 1 + x + 10 y + 100 t, or v (1 - i/2), with a pitch of 0.5 by 2 µm.
"""
import os
import subprocess
import tempfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import tifffile
from astropy.io import fits
from PIL import Image

t, y, x = np.ogrid[:3, :4, :6]
v = 1.0 + x + 10 * y + 100 * t
psi = v * (1 - 0.5j)
x, y, times = 0.5 * np.arange(6), 2.0 * np.arange(4), [0.25, 0.5, 10.0]
Path("described").mkdir(exist_ok=True)
os.chdir("described")


def small(name):
    return h5py.File(name, "w", libver="latest")


with small("scales.h5") as f:  # As Dedalus writes it.
    data = f.create_dataset("tasks/psi", data=psi.transpose(0, 2, 1))
    for axis, (label, stored, values) in enumerate([("t", "sim_time", times), ("x", "a1", x), ("y", "b2", y)]):
        f["scales/" + stored] = values
        f["scales/" + stored].make_scale(label)
        data.dims[axis].attach_scale(f["scales/" + stored])
with small("metres.h5") as f:
    f["psi"], f["x"], f["y"], f["time"] = 1e6 * psi.transpose(2, 0, 1), 1e-6 * x, 1e-6 * y, 1e-3 * np.array(times)
    f["psi"].attrs["axes"] = "x, time, y"
    f["x"].attrs["units"], f["y"].attrs["units"], f["time"].attrs["units"] = "m", "metres", "s"
with small("series.h5") as f:
    f["x"], f["y"] = x, y
    for frame, step in enumerate([5, 10, 200]):
        f[f"step{step}/psi"] = psi[frame]
        f[f"step{step}"].attrs["time"] = times[frame]
with small("gpue.h5") as f:
    f["DOMAIN/X/0"], f["DOMAIN/Y/0"] = 1e-6 * x, 1e-6 * y
    for frame, step in enumerate([0, 50, 100]):
        stored = 1e6 * psi[frame].T[None]
        f[f"WFC/EV/{step}"] = np.rec.fromarrays([stored.real, stored.imag], names="re,im")
with small("line.h5") as f:  # PyGPE in one dimension.
    f["grid/nx"], f["grid/dx"], f["wavefunction"] = 6, 0.5, psi[0].T
with small("final.h5") as f:
    f["psi"], f["x"], f["y"] = psi[0], x, y
    f.attrs.update(format_version=1, time_ms=2.0, mass_u=22.99, g=0.3, cutoff_per_um=1.5)
with small("export.h5") as f:
    f["psi"] = psi
    f.attrs.update(format="cfield-fields", mass_u=39.0, temperature_nK=80.0, periodic=0, dx=0.5, dy=2.0)
with small("linked.h5") as f:
    f["psi"] = h5py.ExternalLink("elsewhere.h5", "psi")
np.savez("named-times.npz", x=x, y=y, **{f"psi_t{time}": psi[frame] for frame, time in enumerate(times)})
np.savez("line.npz", psi=psi[0], x=x, t=np.arange(4))

with netCDF4.Dataset("parts.nc", "w") as f:
    for name, length in ("time", None), ("x", 6), ("y", 4), ("complex", 2):
        f.createDimension(name, length)
    for name, values, unit in ("time", times, "milliseconds"), ("x", 1e3 * x, "nm"), ("y", 1e3 * y, "nm"):
        f.createVariable(name, "f8", name)[:], f[name].units = values, unit
    f.createVariable("psi", "f8", ("time", "x", "y", "complex"), zlib=True).units = "um-1"
    f["psi"][:] = np.stack([psi.real, psi.imag], -1).transpose(0, 2, 1, 3)
with netCDF4.Dataset("packed.nc", "w") as f:
    f.createDimension("x", 6), f.createDimension("y", 4)
    f.createVariable("od", "i2", ("x", "y"), fill_value=-99).setncatts({"scale_factor": 0.25, "add_offset": 7.0})
    f["od"][:] = v[0].T
    f.createVariable("masked", "i2", ("y", "x"), fill_value=-99)[:] = np.ma.masked_equal(v[0], 1)

OCTAVE = """x = 0:0.5:2.5; y = [0 2 4 6]; note = 'text'; c = {1, [1 2; 3 4]};
run.psi = (1 + (0:5) + 10 * (0:3)' + 100 * reshape(0:2, 1, 1, 3)) * (1 - 0.5i);
save_header_format_string('# Created by Octave'); save octave-text.mat c x y note run; save -hdf5 octave.h5 x y run"""
subprocess.run(["octave-cli", "-q", "--eval", OCTAVE], check=True)

FORTRAN = """complex(8) :: psi(0:5)
open(1, file='list-directed.dat'); open(2, file='fixed-width.dat')
do k = 0, 2
  write(1, *) 'time =', merge(10.0, 0.25 * (k + 1), k == 2)
  do j = 0, 3
    psi = [(1 + i + 10 * j + 100 * k, i = 0, 5)] * (1d0, -0.5d0)
    write(1, *) psi
    write(2, '(I2, 2F5.1, 2ES11.4)') (k, 0.5 * i, 2.0 * j, psi(i), i = 0, 5)
  end do
end do
end"""
with tempfile.TemporaryDirectory() as folder:
    Path(folder, "a.f90").write_text(FORTRAN)
    subprocess.run(f"gfortran {folder}/a.f90 -o {folder}/a && {folder}/a", shell=True, check=True)
    tifffile.imwrite(f"{folder}/a.tif", v, photometric="minisblack")
    subprocess.run(["tiffcp", "-c", "lzw:2", f"{folder}/a.tif", "predictor-64.tif"], check=True)
    subprocess.run(["tiffcp", "-B", "-c", "zip:2", "-r", "3", f"{folder}/a.tif", "predictor-64-big.tif"], check=True)

counts, grey = v.astype("u2"), {"photometric": "minisblack"}
tifffile.imwrite("planes.tif", counts, photometric="rgb", planarconfig="separate")
tifffile.imwrite("samples.tif", np.moveaxis(counts, 0, -1), planarconfig="contig", **grey)
tifffile.imwrite("truncated.tif", counts, truncate=True, byteorder=">", **grey)
tifffile.imwrite("imagej-truncated.tif", counts, imagej=True, truncate=True)
tifffile.imwrite("volume-tiles.tif", counts, volumetric=True, tile=(2, 16, 16), compression="zlib", **grey)
tifffile.imwrite("volume-strips.tif", counts, volumetric=True, **grey)
tifffile.imwrite("x-first.tif", counts.transpose(0, 2, 1), metadata={"axes": "TXY"}, **grey)
tifffile.imwrite("time-last.tif", np.moveaxis(counts, 0, -1), metadata={"axes": "YXT"}, **grey)
tifffile.imwrite("calibrated.tif", counts + 32768, imagej=True, metadata={"cf": 0, "c0": -32768, "c1": 1})
tifffile.imwrite("white-is-zero.tif", 65535 - counts, photometric="miniswhite")
tifffile.imwrite("turned.tif", np.rot90(counts[0]), extratags=[(274, "H", 1, 6)])
tifffile.imwrite("mirrored.tif", counts[0, ::-1], extratags=[(274, "H", 1, 4)])
tifffile.imwrite("imagej-lut.tif", v.astype("u1"), imagej=True, colormap=np.uint16(3 * [257 * np.arange(256)[::-1]]))
pictures = [Image.fromarray(frame.astype("u1")) for frame in v]
pictures[0].convert("RGB").quantize(256).save("palette.tif")
greys = np.uint16(3 * [257 * np.arange(256)[::-1]])
greys[0, 0] = 0
tifffile.imwrite("unused-colour.tif", 255 - v[0].astype("u1"), colormap=greys)
pictures[0].save("animated.png", save_all=True, append_images=pictures[1:])
spotted = pictures[0].copy()
spotted.putpixel((4, 2), 200)
pictures[0].save("patched.png", save_all=True, append_images=[spotted])

fits.writeto("unsigned-64.fits", v.astype("u8"), overwrite=True)
versions = [fits.ImageHDU(v[frame], name="SCI", ver=version) for frame, version in [(2, 10), (0, 1), (1, 2)]]
fits.HDUList([fits.PrimaryHDU(), *versions]).writeto("versions.fits", overwrite=True)
preview = fits.CompImageHDU(counts[1], name="PREVIEW")
fits.HDUList([fits.PrimaryHDU(v[0]), preview]).writeto("preview.fits", overwrite=True)
axes = {"CTYPE1": "Y", "CDELT1": 0.002, "CUNIT1": "mm", "CTYPE2": "X", "CDELT2": 0.5, "CUNIT2": "um"}
fits.writeto("axes.fits", v[0].T, fits.Header(axes), overwrite=True)
