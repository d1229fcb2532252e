namespace CField.Importers;

[Plugin("mat", "Reads MATLAB's files of versions 4 to 7.3, and Octave's in HDF5 or text.", ResultsVersion = 3)]
internal sealed class MatImporter() : Importer("MATLAB", ".mat")
{
    public const string NotPlain = "is a cell, a struct array or a sparse matrix. Save it as a full array of numbers.";

    protected override IEnumerable<StoredArray> Find(string path) =>
        Variables(path).Select(array => array with { FramesLast = true });

    private List<StoredArray> Variables(string path)
    {
        if (Hdf5File.IsHdf5(path))
        {
            return Hdf5File.List(path);
        }

        // Only version 4, which has no text header, has a zero among its first four bytes.
        var start = FileSignatures.Start(path, MatLevel5.HeaderBytes);
        if (start.Take(4).Contains('\0') && MatLevel4.Starts(path))
        {
            return MatLevel4.List(path);
        }

        var hasByteOrder = start.Length == MatLevel5.HeaderBytes && start[^2..] is "IM" or "MI";
        if (hasByteOrder && !start.StartsWith("MATLAB 7.3", StringComparison.Ordinal))
        {
            return MatLevel5.List(path, bigEndian: start[^2..] == "MI");
        }

        if (start.StartsWith('#') && TextLines.Read(path) is { } lines && OctaveText.Starts(lines))
        {
            return OctaveText.List(lines);
        }

        if (start.StartsWith("MATLAB", StringComparison.Ordinal))
        {
            throw new EndOfStreamException();
        }

        var isOctaveBinary = start.StartsWith("Octave-1-", StringComparison.Ordinal);
        throw isOctaveBinary
            ? new InputException("it is in Octave's own binary format. Save it with -v7 or -hdf5.")
            : WrongType(path);
    }
}
