namespace CField.Engine.Python;

/// <summary>Finds the Python that runs plugins.</summary>
internal static class Interpreters
{
    public const string HowToChoose = "Name another interpreter with \"python\" in cfield.json, or with CFIELD_PYTHON.";

    // The command that the wheel installs names its own environment in this.
    private const string DefaultVariable = "CFIELD_DEFAULT_PYTHON";

    /// <summary>The one that the settings name, else that of the wheel, else all that are on the PATH.</summary>
    public static IEnumerable<string> Candidates(HostSettings settings)
    {
        if ((settings.Python ?? Environment.GetEnvironmentVariable(DefaultVariable)) is { Length: > 0 } named)
        {
            return [named];
        }

        string[] names = OperatingSystem.IsWindows() ? ["python.exe", "py.exe"] : ["python3", "python"];
        return (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathFullyQualified)
            .Select(folder => names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists))
            .OfType<string>()
            .Distinct();
    }
}
