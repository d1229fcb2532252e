"""Writes seeded HDF5 files with h5py, and what h5py reads back from each.

    python3 h5py_cases.py SEED COUNT FOLDER

For each case it writes N.h5 with a dataset "a", and N.npy. It prints N, a description, and for a dataset that CField
does not read, a word that the refusal must hold; with tabs between.
"""
import random
import sys
from pathlib import Path

import h5py
import numpy as np
from h5py import h5d, h5p, h5s, h5t, h5z

PLAIN = [order + kind for order in "<>" for kind in "i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8 c8 c16".split()]
PAIRS = [[("re", "<f4"), ("im", ">f8")], [("imag", "<i2"), ("real", "<i2")]]
UNREAD = {"S4": "Text", "?": "Enumeration"}


def narrow_type(rng):
    """An integer or a float whose bits do not fill its bytes."""
    if rng.random() < 0.6:
        kind = rng.choice([h5t.STD_I16LE, h5t.STD_U16BE, h5t.STD_I32BE, h5t.STD_U32LE, h5t.STD_I64LE]).copy()
        precision = rng.randrange(5, 8 * kind.get_size())
        kind.set_precision(precision)
        kind.set_offset(rng.randrange(8 * kind.get_size() - precision + 1))
        return kind, f"integer of {precision} bits at {kind.get_offset()}"
    kind = rng.choice([h5t.IEEE_F32LE, h5t.IEEE_F32BE]).copy()
    mantissa, exponent = rng.randrange(7, 20), rng.randrange(6, 9)
    kind.set_fields(mantissa + exponent, mantissa, exponent, 0, mantissa)
    kind.set_ebias(2 ** (exponent - 1) - 1)
    kind.set_precision(mantissa + exponent + 1)
    return kind, f"float of {mantissa} + {exponent} bits"


def values_of(dtype, shape, numbers):
    if dtype.names:
        parts = [values_of(dtype[name], shape, numbers) for name in dtype.names]
        return np.rec.fromarrays(parts, dtype=dtype)
    if dtype.kind in "iu":
        most = min(np.iinfo(dtype).max, int(numbers.choice([3, 200, 2**50])))
        return numbers.integers(-most if dtype.kind == "i" else 0, most, shape, endpoint=True).astype(dtype)
    values = 50 * numbers.normal(size=shape)
    return (values + 1j * numbers.normal(size=shape) if dtype.kind == "c" else values).astype(dtype)


def storage(rng, shape, dtype, is_narrow):
    """The creation properties, the greatest shape, and their description."""
    properties, layout = h5p.create(h5p.DATASET_CREATE), rng.choice(["compact", "contiguous"] + 8 * ["chunked"])
    if layout == "compact" and np.prod(shape) < 1000:
        properties.set_layout(h5d.COMPACT)
    if layout != "chunked":
        return properties, shape, layout
    chunks = rng.choice([shape, (1,) * len(shape)] + 4 * [tuple(rng.randint(1, n) for n in shape)])
    greatest = tuple(rng.choice([n, n, n + rng.randrange(30), h5s.UNLIMITED]) for n in shape)
    greatest = rng.choice([shape, greatest, greatest])
    properties.set_chunk(chunks)
    filters = [name for name in ("shuffle", rng.choice(["gzip", "lzf"]), "fletcher32") if rng.random() < 0.35]
    if "fletcher32" in filters and rng.random() < 0.3:
        filters = ["fletcher32"] + filters[:-1]
    if is_narrow and rng.random() < 0.5:
        filters = ["nbit"] + filters
    elif not is_narrow and dtype.str[1:] in "i1 u1 i2 u2 i4 u4 i8 u8 f4 f8".split() and rng.random() < 0.3:
        filters = ["scaleoffset"] + filters
    elif not filters and rng.random() < 0.3:
        properties.set_alloc_time(h5d.ALLOC_TIME_EARLY)
    for name in filters:
        if name == "scaleoffset":
            properties.set_scaleoffset(*((h5z.SO_FLOAT_DSCALE, 3) if dtype.kind == "f" else (h5z.SO_INT, 0)))
        elif name in ("nbit", "lzf"):
            properties.set_filter({"nbit": 5, "lzf": h5z.FILTER_LZF}[name], h5z.FLAG_OPTIONAL)
        else:
            getattr(properties, {"gzip": "set_deflate"}.get(name, "set_" + name))()
    return properties, greatest, f"chunks {chunks} up to {greatest} {filters}"


def crowd(file, rng):
    """Neighbours that move the links and attributes into heaps and trees."""
    for i in range(rng.choice([0, 0, 3, 40, 700])):
        file[f"link number {i}"] = h5py.SoftLink("/nowhere")
    for i in range(rng.choice([0, 0, 3, 60])):
        file["a"].attrs[f"attribute {i}"] = rng.choice([1.5, "text", b"bytes", list(range(700)), np.zeros(2, "i2,f4")])


def write_case(path, rng, numbers):
    shape = tuple(rng.randint(2, rng.choice([4, 9, 24])) for _ in range(rng.choice([2, 3, 3])))
    choice = rng.choice(PLAIN + 2 * PAIRS + 6 * ["narrow"] + ["longdouble"] + list(UNREAD))
    dtype = np.dtype("f8" if choice == "narrow" else choice)
    kind, name = narrow_type(rng) if choice == "narrow" else (h5t.py_create(dtype, logical=True), str(dtype))
    properties, greatest, stored = storage(rng, shape, dtype, choice == "narrow")
    if dtype.kind in "iuf" and choice != "narrow" and rng.random() < 0.3:
        properties.set_fill_value(np.array(7, dtype))
    libver, user_block = rng.choice(["earliest", "v108", "latest", "latest"]), rng.choice([0, 0, 512, 2048])
    options = {"libver": (libver, "latest"), "userblock_size": user_block, "track_order": rng.random() < 0.2}
    with h5py.File(path, "w", **options) as f:
        if rng.random() < 0.1:
            kind = kind.copy()
            kind.commit(f.id, b"named type")
        dataset = h5py.Dataset(h5d.create(f.id, b"a", kind, h5s.create_simple(shape, greatest), properties))
        first = rng.choice([0, 0, 0, shape[0] // 2])
        dataset[first:] = values_of(dtype, shape, numbers)[first:]
        crowd(f, rng)
    return f"{name} {shape} {stored} {libver}", UNREAD.get(str(choice), "")


def as_complex(path):
    with h5py.File(path) as f:
        dataset = f["a"]
        if dataset.dtype.names:
            real, imaginary = sorted(dataset.dtype.names, reverse=True)
            return dataset[real] + 1j * dataset[imaginary].astype("f8")
        if dataset.dtype.kind == "f" and dataset.dtype.itemsize <= 8:
            return dataset.astype("f8")[...].astype("c16")
        return dataset[...].astype("c16")


def with_gaps(path):
    """The values, with NaN in the chunks that were never written. These cases leave out whole rows of chunks."""
    values = as_complex(path)
    with h5py.File(path) as f:
        chunks = f["a"].chunks
        for row in range(0, len(values), chunks[0]) if chunks else []:
            try:
                f["a"].id.read_direct_chunk((row, 0, 0)[: values.ndim])
            except (OSError, RuntimeError):
                values[row : row + chunks[0]] = np.nan
    return values


def write_special(path, number):
    """Indexes so long that they are cut into pages, and a filter that CField does not have."""
    with h5py.File(path, "w", libver="latest") as f:
        values = np.arange(140 * 32 * 32, dtype="i4").reshape(140, 32, 32)
        if number == 0:
            f.create_dataset("a", data=values, chunks=(1, 1, 1), maxshape=(None, 32, 32))
        elif number == 1:
            f.create_dataset("a", values.shape, "i4", chunks=(1, 4, 4), compression="gzip")[30:60] = values[30:60]
        elif number == 2:
            f.create_dataset("a", data=values[:40], chunks=(1, 2, 1), maxshape=(None, None, 32))
        else:
            f.create_dataset("a", data=values[:2], compression="szip")
    return f"special {number}", "szip" if number == 3 else ""


def main(seed, count, folder):
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    specials = 4 if "szip" in h5py.filters.encode else 3
    for number in range(count):
        path = Path(folder, f"{number}.h5")
        description, refusal = write_special(path, number) if number < specials else write_case(path, rng, numbers)
        if not refusal:
            np.save(path.with_suffix(".npy"), with_gaps(path))
        print(number, description, refusal, sep="\t")


main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
