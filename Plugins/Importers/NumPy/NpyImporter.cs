namespace CField.Importers;

[Plugin("npy", "Reads a NumPy array, in C or Fortran order and either byte order.", ResultsVersion = 2)]
internal sealed class NpyImporter() : Importer("NumPy .npy", ".npy")
{
    protected override IEnumerable<StoredArray> Find(string path) =>
        FileSignatures.Has(path, FileSignatures.Npy)
            ? [NpyHeader.Read(() => File.OpenRead(path)).ToArray(Limits.SizeOf(path)).InFile("", path)]
            : throw WrongType(path);
}
