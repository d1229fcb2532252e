namespace CField.Importers;

/// <summary>Turns whatever goes wrong in a reader into an <see cref="InputException"/> that names the file.</summary>
/// <param name="format">The format's name, as in "a valid … file".</param>
/// <param name="extensions">The extensions that it reads.</param>
internal abstract class Importer(string format, params string[] extensions) : IImporter
{
    public IReadOnlyList<string> Extensions => extensions;

    // A user's own importer keeps .nc, since it may read the classic netCDF that ours does not.
    public bool GivesWay(string path) => path.EndsWith(".nc", StringComparison.OrdinalIgnoreCase);

    public IReadOnlyList<StoredArray> List(string path)
    {
        StoredArray Guarded(StoredArray array) =>
            array with
            {
                Read = (axis, first, count) => Frames(path, array, axis, first, count),
            };
        List<StoredArray> FindAll() =>
            Limits.SizeOf(path) == 0 ? throw new InputException("the file is empty.") : [.. Find(path).Select(Guarded)];
        return Guard(path, FindAll);
    }

    /// <summary>
    /// Finds the arrays. An <see cref="InputException"/> from here or a reader gives place and cause, not the file.
    /// </summary>
    protected abstract IEnumerable<StoredArray> Find(string path);

    /// <summary>The error for a file that does not start as this format does.</summary>
    protected InputException WrongType(string path) =>
        new($"it is not a valid {format} file. {FileSignatures.Hint(path)}".TrimEnd());

    private IEnumerable<ArrayFrame> Frames(string path, StoredArray array, int? axis, int first, int count)
    {
        using var frames = Guard(path, () =>
        {
            Limits.CheckFrame(array.Shape.Where((_, dimension) => dimension != axis));
            return array.Read(axis, first, count).GetEnumerator();
        });
        while (Guard(path, frames.MoveNext))
        {
            yield return frames.Current;
        }
    }

    private T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new InputException(
                $"{path}: "
                    + error switch
                    {
                        InputException => error.Message,
                        EndOfStreamException => "the file is cut off: it ends before the data that it announces.",
                        FileNotFoundException or DirectoryNotFoundException => "the file does not exist.",
                        UnauthorizedAccessException => "there is no permission to read the file.",
                        _ => $"the file is damaged, or uses a part of the {format} format that CField cannot read.",
                    }
            );
        }
    }
}
