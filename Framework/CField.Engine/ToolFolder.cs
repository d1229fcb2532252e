namespace CField.Engine;

/// <summary>Finds the installed tool, so that another program can use its plugins and workflows.</summary>
internal static class ToolFolder
{
    private const string ToolAssembly = "cfield.dll";

    /// <summary>
    /// The program's own folder if that has plugins, else the folder of the first <c>cfield</c> on the PATH or among
    /// the user's .NET tools.
    /// </summary>
    public static string Default { get; } =
        Directory.Exists(Path.Combine(AppContext.BaseDirectory, "plugins"))
            ? AppContext.BaseDirectory
            : CommandFolders().Select(Behind).FirstOrDefault(folder => folder is not null) ?? AppContext.BaseDirectory;

    private static IEnumerable<string> CommandFolders() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Append(Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".dotnet", "tools"))
            .Where(Path.IsPathFullyQualified);

    // The command lies beside the assembly in a build. 'dotnet tool install' leaves a launcher, with the package in
    // .store.
    private static string? Behind(string commandFolder)
    {
        var command = new FileInfo(Path.Combine(commandFolder, OperatingSystem.IsWindows() ? "cfield.exe" : "cfield"));
        if (!command.Exists)
        {
            return null;
        }

        var folder = Path.GetDirectoryName((command.ResolveLinkTarget(returnFinalTarget: true) ?? command).FullName)!;
        var store = Path.Combine(folder, ".store", "cfield");
        return File.Exists(Path.Combine(folder, ToolAssembly)) ? folder
            : Directory.Exists(store)
                ? Path.GetDirectoryName(
                    Directory
                        .EnumerateFiles(store, ToolAssembly, SearchOption.AllDirectories)
                        .MaxBy(File.GetLastWriteTimeUtc)
                )
            : null;
    }
}
