using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace CField.Engine.Catalog;

/// <summary>Expands a file, folder or pattern, and hashes each file once.</summary>
internal sealed partial class InputFileFinder
{
    private readonly Dictionary<Node, string> fullPaths = [];
    private readonly SortedDictionary<string, string> hashes = new(StringComparer.Ordinal);

    /// <summary>The hash of each file that an option named.</summary>
    public IReadOnlyDictionary<string, string> FileHashes => hashes;

    /// <summary>A value with its path made full, if it named files.</summary>
    public Node Resolve(Node node) =>
        fullPaths.TryGetValue(node, out var path) ? new(NodeKind.String, node.Place, path) : node;

    public BoundFiles Find(Node node)
    {
        try
        {
            var names = node.OneOrMany.Select(name => fullPaths[name] = FullPath(name)).ToList();
            List<string> paths = [.. names.SelectMany(Expand)];
            return paths.Count == 0
                ? throw new FormatException("names no file.")
                : new(
                    new(paths, names.Exists(Directory.Exists)),
                    paths.ConvertAll(path =>
                        hashes.TryGetValue(path, out var known) ? known : hashes[path] = Hashes.OfFile(path)
                    )
                );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new FormatException($"names a file that cannot be read: {error.Message}");
        }
    }

    private static string FullPath(Node name) =>
        name.FullPath() ?? throw new FormatException($"must be a file, a folder or a pattern, not {name}.");

    private static List<string> Expand(string path)
    {
        var found =
            File.Exists(path) ? [path]
            : Directory.Exists(path) ? Visible(path).Where(File.Exists)
            : Matches(path).Where(File.Exists);
        var sorted = found
            .OrderBy(
                file => Digits().Replace(file, run => run.Value.PadLeft(24, '0')),
                StringComparer.OrdinalIgnoreCase
            )
            .ThenBy(file => file, StringComparer.Ordinal)
            .ToList();
        if (sorted.Count > 0)
        {
            return sorted;
        }

        var folder = Path.GetDirectoryName(path);
        var neighbours = Directory.Exists(folder)
            ? Visible(folder).Take(1000).Select(file => Path.GetFileName(file))
            : [];
        throw new FormatException(
            Directory.Exists(path) ? $"names the folder '{path}', which holds no files."
            : IsPattern(path) ? $"is the pattern '{path}', which matches no file."
            : $"names '{path}', which does not exist.{Spelling.Suggest(Path.GetFileName(path), neighbours)}"
        );
    }

    private static IEnumerable<string> Matches(string pattern) =>
        !IsPattern(pattern)
            ? [pattern]
            : Matches(Path.GetDirectoryName(pattern)!)
                .Where(Directory.Exists)
                .SelectMany(Visible)
                .Where(entry =>
                    FileSystemName.MatchesSimpleExpression(
                        Path.GetFileName(pattern),
                        Path.GetFileName(entry),
                        ignoreCase: true
                    )
                );

    private static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Visible(string folder) =>
        Directory.EnumerateFileSystemEntries(folder).Where(entry => !Path.GetFileName(entry).StartsWith('.'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
