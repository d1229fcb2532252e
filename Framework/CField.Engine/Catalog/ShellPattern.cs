using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Engine.Catalog;

/// <summary>Finds the paths that a shell would put in the place of a pattern with *, ?, [0-9], {a,b} or **.</summary>
internal sealed partial class ShellPattern
{
    private const int MostAlternatives = 20_000;
    private const int LongestPattern = 1000;

    // The alternatives of one pattern share their listings.
    private readonly Dictionary<string, List<(string Path, string Name)>> listings = [];

    public static bool HasWildcards(string path) => path.AsSpan().ContainsAny('*', '?', '[');

    /// <summary>The entries of a folder, without the hidden ones.</summary>
    public static IEnumerable<string> Visible(string folder) =>
        Directory.EnumerateFileSystemEntries(folder).Where(entry => !Path.GetFileName(entry).StartsWith('.'));

    /// <summary>The texts that {a,b} and {1..9} stand for.</summary>
    public static List<string> Alternatives(string pattern)
    {
        List<string> done = [];
        Queue<string> open = new([pattern]);
        for (var made = 0; open.TryDequeue(out var text);)
        {
            if (Braces().Match(text) is not { Success: true } braces)
            {
                done.Add(text);
                continue;
            }

            var list = braces.Groups["list"];
            foreach (var choice in list.Success ? list.Value.Split(',') : Range(braces))
            {
                if (++made > MostAlternatives || text.Length > LongestPattern)
                {
                    throw new FormatException(
                        $"has braces past the limit of {MostAlternatives} names of {LongestPattern} letters."
                    );
                }

                open.Enqueue(text[..braces.Index] + choice + text[(braces.Index + braces.Length)..]);
            }
        }

        return [.. done.Distinct()];
    }

    /// <summary>The files and folders that match a full path.</summary>
    public IEnumerable<string> Matches(string pattern)
    {
        var root = Path.GetPathRoot(pattern)!;
        var parts = pattern[root.Length..]
            .Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        List<string> found = [root];
        foreach (var part in parts is [.., "**"] ? [.. parts, "*"] : parts)
        {
            var folders = found.FindAll(Directory.Exists);
            if (folders.Count == 0)
            {
                return [];
            }

            found = part == "**" ? [.. folders.SelectMany(AllBelow).Distinct()] : Matches(folders, part);
        }

        return Path.EndsInDirectorySeparator(pattern) ? found.Where(Directory.Exists) : found;
    }

    private List<string> Matches(List<string> folders, string part)
    {
        // A name that exists is meant as it stands, brackets and all.
        var named = folders.ConvertAll(folder => Path.Combine(folder, part)).FindAll(Path.Exists);
        if (named.Count > 0)
        {
            return named;
        }

        var entries = folders.SelectMany(Listing).Where(entry => part.StartsWith('.') || !entry.Name.StartsWith('.'));
        List<string> Fitting(NamePattern name) =>
            [.. entries.Where(entry => name.Fits(entry.Name)).Select(entry => entry.Path)];
        var exact = Fitting(new(part, loosely: false));
        return exact.Count > 0 || !part.AsSpan().ContainsAny('*', '?') ? exact : Fitting(new(part, loosely: true));
    }

    // A file system may keep é as e and an accent, so names are brought to one form.
    private List<(string Path, string Name)> Listing(string folder)
    {
        if (!listings.TryGetValue(folder, out var listing))
        {
            var paths = Directory.EnumerateFileSystemEntries(folder);
            listings[folder] = listing = [.. paths.Select(path => (path, Path.GetFileName(path).Normalize()))];
        }

        return listing;
    }

    // As in a shell, ** does not follow links, which could lead in a circle.
    private static IEnumerable<string> AllBelow(string folder)
    {
        var inner = Visible(folder)
            .Where(entry => Directory.Exists(entry) && new DirectoryInfo(entry).LinkTarget is null);
        return inner.SelectMany(AllBelow).Prepend(folder);
    }

    private static IEnumerable<string> Range(Match braces)
    {
        string[] ends = [braces.Groups["from"].Value, braces.Groups["to"].Value];
        long[] values = Array.ConvertAll(ends, end => long.Parse(end, CultureInfo.InvariantCulture));
        var step = braces.Groups["step"].Success
            ? long.Parse(braces.Groups["step"].Value, CultureInfo.InvariantCulture)
            : 1;
        var digits = Array.Exists(ends, end => end is ['0', _, ..]) ? ends.Max(end => end.Length) : 1;
        var count = Math.Abs(values[1] - values[0]) / step + 1;
        step = values[1] < values[0] ? -step : step;
        for (long i = 0; i < count; i++)
        {
            yield return (values[0] + i * step).ToString($"D{digits}", CultureInfo.InvariantCulture);
        }
    }

    [GeneratedRegex(
        @"\{(?<list>[^{},]*,[^{}]*)\}"
            + @"|\{(?<from>-?[0-9]{1,17})\.\.(?<to>-?[0-9]{1,17})(?:\.\.(?<step>[1-9][0-9]{0,8}))?\}"
    )]
    private static partial Regex Braces();
}
