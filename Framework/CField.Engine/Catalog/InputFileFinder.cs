namespace CField.Engine.Catalog;

/// <summary>Expands a file, folder or pattern, and hashes each file once.</summary>
internal sealed class InputFileFinder
{
    private readonly Dictionary<Node, string> fullPaths = [];
    private readonly SortedDictionary<string, WatchedFile> watched = new(StringComparer.Ordinal);

    /// <summary>Each file that an option named, by its path.</summary>
    public IReadOnlyDictionary<string, WatchedFile> Found => watched;

    /// <summary>A value with its path made full, if it named files.</summary>
    public Node Resolve(Node node) =>
        fullPaths.TryGetValue(node, out var path) ? new(NodeKind.String, node.Place, path) : node;

    public BoundFiles Find(Node node)
    {
        try
        {
            var names = node.OneOrMany.Select(name => fullPaths[name] = FullPath(name)).ToList();
            var found = names.ConvertAll(Expand);
            List<string> paths = [.. found.SelectMany(files => files.Paths)];
            return paths.Count == 0
                ? throw new FormatException("names no file.")
                : new(new(paths, found.Exists(files => files.IsFolder)), paths.ConvertAll(Watch));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new FormatException($"names a file that cannot be read: {error.Message}");
        }
    }

    private static string FullPath(Node name) =>
        name.FullPath() ?? throw new FormatException($"must be a file, a folder or a pattern, not {name}.");

    private static InputFiles Expand(string path)
    {
        // A pattern that matches only folders stands for their files, as one folder does.
        var entries = Path.Exists(path) ? [path] : Matches(path);
        var areFolders = entries.Count > 0 && entries.TrueForAll(Directory.Exists);
        var candidates = areFolders ? entries.SelectMany(ShellPattern.Visible) : entries;
        var files = NaturalOrder.Sort(candidates.Where(entry => !Directory.Exists(entry)));
        return files.Count > 0 ? new(files, areFolders)
            : areFolders ? throw new FormatException($"names the folder '{path}', which holds no files.")
            : throw NotFound(path);
    }

    private static List<string> Matches(string pattern)
    {
        // Braces may also be part of a name.
        var shell = new ShellPattern();
        var asWritten = shell.Matches(pattern).ToList();
        if (asWritten.Count > 0 || !pattern.Contains('{', StringComparison.Ordinal))
        {
            return asWritten;
        }

        List<string> found = [];
        foreach (var alternative in ShellPattern.Alternatives(pattern))
        {
            var matches = shell.Matches(alternative).ToList();
            found.AddRange(
                matches.Count > 0 || ShellPattern.HasWildcards(alternative) ? matches : throw NotFound(alternative)
            );
        }

        return [.. found.Distinct()];
    }

    private static FormatException NotFound(string path)
    {
        if (ShellPattern.HasWildcards(path))
        {
            return new($"is the pattern '{path}', which matches no file.");
        }

        var folder = Path.GetDirectoryName(path);
        var neighbours = Directory.Exists(folder) ? ShellPattern.Visible(folder).Take(1000) : [];
        var suggestion = Spelling.Suggest(Path.GetFileName(path), neighbours.Select(file => Path.GetFileName(file)));
        return new($"names '{path}', which does not exist.{suggestion}");
    }

    private WatchedFile Watch(string path)
    {
        try
        {
            return watched.TryGetValue(path, out var known) ? known : watched[path] = new(path);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FormatException(
                new FileInfo(path).LinkTarget is { } target
                    ? $"names the link '{path}', whose target '{target}' does not exist."
                    : $"names '{path}', which does not exist."
            );
        }
    }
}
