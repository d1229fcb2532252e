namespace CField.Importers;

[Plugin(
    "hdf5",
    "Reads HDF5 and netCDF-4, as h5py, MATLAB, Octave, XMDS2, PyGPE and GPUE write them.",
    ResultsVersion = 3
)]
internal sealed class Hdf5Importer() : Importer("HDF5", ".h5", ".hdf5", ".hdf", ".nc")
{
    protected override IEnumerable<StoredArray> Find(string path) =>
        Hdf5File.IsHdf5(path) ? Hdf5File.List(path) : throw WrongType(path);
}
