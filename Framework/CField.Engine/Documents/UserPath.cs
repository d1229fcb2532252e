namespace CField.Engine.Documents;

/// <summary>Makes a path that a user wrote into a full one.</summary>
internal static class UserPath
{
    public static string Full(string text, string folder)
    {
        if (text == "~" || text.StartsWith("~/", StringComparison.Ordinal))
        {
            (text, folder) = ("." + text[1..], Environment.GetFolderPath(Environment.SpecialFolder.UserProfile));
        }

        var asWritten = Path.GetFullPath(text, folder);
        if (OperatingSystem.IsWindows() || !text.Split('/').Contains(".."))
        {
            return asWritten;
        }

        // On Unix, link/.. is the folder above the link's target. The one beside the link serves if nothing is there.
        var followed = Path.Combine(folder, text).Split('/').Aggregate("/", Follow);
        return Presence(asWritten) > Presence(followed) ? asWritten : followed;
    }

    /// <summary>The size of a file. FileInfo alone would give that of a symbolic link itself.</summary>
    public static long SizeOf(string path) =>
        (File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new(path)) is { Exists: true } file
            ? file.Length
            : 0;

    private static string Follow(string path, string part)
    {
        var target = part == ".." && Directory.Exists(path) ? Directory.ResolveLinkTarget(path, true)?.FullName : null;
        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Combine(target ?? path, part)));
    }

    // A pattern is never present itself, but its folder may be.
    private static int Presence(string path) =>
        Path.Exists(path) ? 2
        : Directory.Exists(Path.GetDirectoryName(path)) ? 1
        : 0;
}
