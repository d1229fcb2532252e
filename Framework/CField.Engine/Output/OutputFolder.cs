namespace CField.Engine.Output;

/// <summary>
/// Writes a run's files. A list in the folder says which files CField wrote, and with what content. Only those are ever
/// replaced or removed, and never one of the run's <paramref name="inputs"/>; any other file in the way is renamed.
/// </summary>
internal sealed class OutputFolder(string root, IEnumerable<string> inputs, Action<string> notice)
{
    private const string ListName = ".cfield-files";

    private readonly HashSet<string> earlier = File.Exists(Path.Combine(root, ListName))
        ? [.. File.ReadAllLines(Path.Combine(root, ListName))]
        : [];
    private readonly Dictionary<string, string> written = new(StringComparer.OrdinalIgnoreCase);

    /// <exception cref="InputException">Nothing can be written there.</exception>
    public static void RequireWritable(string folder, string what)
    {
        try
        {
            _ = AtomicFile.Write(folder, _ => { }, temporary => temporary, durable: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot write to the {what} '{folder}': {error.Message}");
        }
    }

    public bool Has(string name) => written.ContainsKey(name);

    public void Write(string name, byte[] content)
    {
        // A rerun finds most files as it left them.
        var hash = Hashes.OfBytes(content);
        var line = $"{hash} {name}";
        if (earlier.Contains(line) && Inside(name) is { } path && File.Exists(path) && Hashes.OfFile(path) == hash)
        {
            written[name] = line;
            return;
        }

        Write(name, stream => stream.Write(content));
    }

    public void Write(string name, Action<Stream> write)
    {
        var path = Inside(name) ?? throw new IOException($"the file name '{name}' leads out of the output folder");
        _ = AtomicFile.Write(Path.GetDirectoryName(path)!, write, temporary =>
        {
            var line = written[name] = $"{Hashes.OfFile(temporary)} {name}";
            var present = File.Exists(path) ? $"{Hashes.OfFile(path)} {name}" : null;
            if (present == line && earlier.Contains(line))
            {
                return temporary;
            }

            if (present is not null && present != line && (!earlier.Contains(present) || inputs.Contains(path)))
            {
                var aside = Enumerable
                    .Range(1, int.MaxValue)
                    .Select(n => Path.ChangeExtension(path, $".kept-{n}{Path.GetExtension(path)}"))
                    .First(free => !Path.Exists(free));
                File.Move(path, aside);
                var reason = inputs.Contains(path)
                    ? $"{path} was an input of this run"
                    : $"CField did not write {path} as it stood";
                notice($"{reason}, so it is now {Path.GetFileName(aside)}.");
            }

            // Listed first, so that a kill cannot leave a file of ours unlisted.
            File.AppendAllLines(Path.Combine(root, ListName), [line]);
            return path;
        });
    }

    /// <summary>Removes the files of earlier runs that this run did not write again.</summary>
    public void Finish()
    {
        foreach (var line in earlier)
        {
            if (
                line.Split(' ', 2) is [var hash, var name]
                && !Has(name)
                && Inside(name) is { } path
                && !inputs.Contains(path)
                && File.Exists(path)
                && Hashes.OfFile(path) == hash
            )
            {
                File.Delete(path);
            }
        }

        AtomicFile.WriteText(Path.Combine(root, ListName), string.Concat(written.Values.Select(line => line + "\n")));
        AtomicFile.RemoveLeftovers(root);
    }

    private string? Inside(string name) =>
        Path.GetFullPath(name, root) is var path
        && path.StartsWith(
            Path.TrimEndingDirectorySeparator(root) + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        )
            ? path
            : null;
}
