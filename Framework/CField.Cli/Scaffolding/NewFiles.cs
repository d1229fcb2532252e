using System.Text;

namespace CField.Cli.Scaffolding;

/// <summary>Files for one folder. If any of them exists already, none is written.</summary>
internal sealed class NewFiles(string folder)
{
    private readonly Dictionary<string, byte[]> files = [];

    /// <summary>A path as it would be typed in a shell.</summary>
    public static string Quoted(string path) =>
        path.All(c => char.IsLetterOrDigit(c) || "-_./\\:".Contains(c, StringComparison.Ordinal))
            ? path
            : $"\"{path}\"";

    /// <summary>Reports a place that cannot be written as the user's mistake.</summary>
    public static void Writing(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot write '{path}': {error.Message}");
        }
    }

    public void Add(string name, byte[] content) => files.Add(Path.Combine(folder, name), content);

    public void AddText(string name, string text) => Add(name, Encoding.UTF8.GetBytes(text));

    /// <summary>Adds a file from Templates/, with its placeholders filled in.</summary>
    public void AddTemplate(string name, string template, params (string Placeholder, string Text)[] words)
    {
        var assembly = typeof(NewFiles).Assembly;
        using var reader = new StreamReader(
            assembly.GetManifestResourceStream(
                assembly.GetManifestResourceNames().Single(resource => resource.Replace('\\', '/') == template)
            )!
        );
        AddText(
            name,
            words.Aggregate(reader.ReadToEnd(), (text, word) =>
                text.Replace(word.Placeholder, word.Text, StringComparison.Ordinal)
            )
        );
    }

    public void Write()
    {
        if (files.Keys.FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException($"'{taken}' exists already, so nothing was written. Choose another name.");
        }

        foreach (var (path, content) in files)
        {
            Writing(path, () =>
            {
                _ = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                File.WriteAllBytes(path, content);
            });
        }
    }
}
