// Writes described/hdf5-2.h5 with HDF5 2.0, which has layout version 5 and datatype version 5.
// It needs the npm package h5wasm. The values are those of make.py.
import h5wasm from "h5wasm/node";

await h5wasm.ready;
const ramp = (i) => 1 + (i % 6) + 10 * (Math.floor(i / 6) % 4) + 100 * Math.floor(i / 24);
const v = Float64Array.from({ length: 72 }, (_, i) => ramp(i));
const dtype = [["r", "<d"], ["i", "<d"]];
const data = new Map([["r", v], ["i", v.map((value) => -value / 2)]]);
const indexes = { single: null, fixed: [5, 4, 9], extensible: [3, null, 6], tree: [null, null, 6] };
const file = new h5wasm.File("described/hdf5-2.h5", "w", { libver: "latest" });
for (const [name, maxshape] of Object.entries(indexes)) {
  const chunks = maxshape ? [2, 3, 4] : [3, 4, 6];
  file.create_dataset({ name, data, shape: [3, 4, 6], dtype, chunks, maxshape, compression: 4 });
}
file.close();
