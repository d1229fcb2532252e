namespace CField.Importers;

[Plugin("hdf5", "Reads HDF5 as h5py, PyGPE, XMDS2 and MATLAB write it.", ResultsVersion = 1)]
internal sealed class Hdf5Importer() : Importer("HDF5", ".h5", ".hdf5", ".hdf")
{
    protected override IEnumerable<StoredArray> Find(string path) =>
        Hdf5File.IsHdf5(path) ? Hdf5File.List(path) : throw WrongType(path);
}
