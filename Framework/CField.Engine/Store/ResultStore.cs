using System.Collections.Concurrent;

namespace CField.Engine.Store;

/// <summary>The folder of results and samples, by key. The files alone decide what is done.</summary>
internal sealed class ResultStore(string root)
{
    /// <summary>
    /// Part of every result's key. Raise it when the engine's own averaging or fitting gives other numbers.
    /// </summary>
    public const int Semantics = 1;

    // Weak, so that a large sweep holds only the results that are in use.
    private readonly ConcurrentDictionary<string, WeakReference<StoredResult>> loaded = [];

    public string Root { get; } = root;

    public string ResultFolder => Path.Combine(Root, "results");

    public string SampleFolder => Path.Combine(Root, "samples");

    public string RunFolder => Path.Combine(Root, "runs");

    public SampleChain Chain(string key) => new(Path.Combine(SampleFolder, key));

    public string PathOf(string key) => Path.Combine(ResultFolder, key[..2], key + ".result");

    /// <summary>Where an unfinished measurement keeps its blocks.</summary>
    public string PartialPathOf(string key) => Path.ChangeExtension(PathOf(key), ".partial");

    public bool Has(string key) => File.Exists(PathOf(key));

    public DateTime WrittenAt(string key) => File.GetLastWriteTimeUtc(PathOf(key));

    /// <summary>
    /// A stored file's content; null if it is absent, or damaged, which <paramref name="notice"/> is told.
    /// </summary>
    public static T? TryRead<T>(string path, Action<string> notice)
        where T : class
    {
        try
        {
            return File.Exists(path) ? ResultFile.Read<T>(path) : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
        catch (InvalidDataException)
        {
            notice(DamageNotice(path));
            return null;
        }
    }

    public static string DamageNotice(string path) =>
        $"the stored file {path} is damaged or cut off, and is made again.";

    public StoredResult? Load(string key, Action<string> notice)
    {
        if (loaded.TryGetValue(key, out var weak) && weak.TryGetTarget(out var result))
        {
            return result;
        }

        if ((result = TryRead<StoredResult>(PathOf(key), notice)) is not null)
        {
            loaded[key] = new(result);
        }

        return result;
    }

    public void Save(string key, StoredResult result)
    {
        ResultFile.Write(PathOf(key), result);
        _ = loaded.TryRemove(key, out _);
    }

    /// <summary>
    /// Notes the use of a result and its samples, for pruning by age. File systems cannot be relied on to do so.
    /// </summary>
    public void MarkUsed(string key, string? chainKey)
    {
        try
        {
            File.SetLastAccessTimeUtc(PathOf(key), DateTime.UtcNow);
            if (chainKey is not null)
            {
                File.SetLastWriteTimeUtc(Chain(chainKey).AboutPath, DateTime.UtcNow);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A colleague's files may be read but not touched.
        }
    }

    /// <summary>The bytes free where the store is, or would be made.</summary>
    public long FreeBytes()
    {
        var folder = Root;
        while (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
        {
            folder = parent;
        }

        return folder.StartsWith(@"\\", StringComparison.Ordinal)
            ? long.MaxValue
            : new DriveInfo(folder).AvailableFreeSpace;
    }
}
