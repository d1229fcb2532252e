using System.IO.Compression;

namespace CField.Importers;

[Plugin("npz", "Reads NumPy's archives of named arrays, compressed or not.", ResultsVersion = 3)]
internal sealed class NpzImporter() : Importer("NumPy .npz", ".npz")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        using var archive = Open(path);
        List<StoredArray> arrays = [];
        List<UnreadArray> unread = [];
        foreach (var entry in archive.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)))
        {
            var (member, name) = (entry.FullName, entry.FullName[..^".npy".Length]);
            var header = NpyHeader.Read(entry.Open);
            if (header.Refusal is { } reason)
            {
                unread.Add(new(name, $"cannot be read: {reason}", header.HasAxes));
                continue;
            }

            var array = header.ToArray(entry.Length);
            arrays.Add(
                new(name, array.Shape, array.IsComplex, (axis, first, count) =>
                    Frames(path, member, array, axis, first, count)
                )
            );
        }

        // Text or a pickled dictionary of parameters beside a field does no harm.
        return unread is [var first, ..] && !arrays.Exists(array => array.Shape.Count >= 2)
            ? throw new InputException((unread.Find(one => one.MayBeGrid) ?? first).ToString())
            : UnreadArray.Attach(arrays, unread);
    }

    private static IEnumerable<ArrayFrame> Frames(
        string path,
        string member,
        DenseArray array,
        int? axis,
        int first,
        int count
    )
    {
        using var archive = ZipFile.OpenRead(path);
        var entry = archive.GetEntry(member)!;
        foreach (var frame in array.Frames(entry.Open, axis, first, count))
        {
            yield return frame;
        }

        using var content = entry.Open();
        if (array.IsWhole(axis, count) && Crc32.Of(content, entry.Length) != entry.Crc32)
        {
            throw new InputException($"'{member}' is damaged: its checksum is wrong.");
        }
    }

    private ZipArchive Open(string path)
    {
        try
        {
            return FileSignatures.Has(path, FileSignatures.Zip) ? ZipFile.OpenRead(path) : throw WrongType(path);
        }
        catch (InvalidDataException)
        {
            throw new InputException("the file is cut off or damaged: the archive's table of contents is missing.");
        }
    }
}
