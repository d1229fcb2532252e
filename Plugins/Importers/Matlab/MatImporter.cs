namespace CField.Importers;

[Plugin("mat", "Reads MATLAB files of versions 4 to 7.3, compressed or not.", ResultsVersion = 1)]
internal sealed class MatImporter() : Importer("MATLAB", ".mat")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        // Only version 4, which has no text header, has a zero among its first four bytes.
        var start = FileSignatures.Start(path, MatLevel5.HeaderBytes);
        var arrays =
            Hdf5File.IsHdf5(path) ? Hdf5File.List(path)
            : start.Take(4).Contains('\0') && MatLevel4.Starts(path) ? MatLevel4.List(path)
            : start.StartsWith("MATLAB 7.3", StringComparison.Ordinal) ? throw new EndOfStreamException()
            : start.Length == MatLevel5.HeaderBytes && start[^2..] is "IM" or "MI"
                ? MatLevel5.List(path, bigEndian: start[^2..] == "MI")
            : start.StartsWith("MATLAB", StringComparison.Ordinal) ? throw new EndOfStreamException()
            : throw WrongType(path);
        return arrays.Select(array => array with { FramesLast = true });
    }
}
