using System.ComponentModel;
using System.Diagnostics;

namespace CField.Engine.Catalog;

/// <summary>Finds a plugin project's assembly, and builds it first if a source file is newer, so that an edit is never ignored.</summary>
internal static class ProjectBuilder
{
    public static bool IsPluginProject(string project) => !File.ReadAllText(project).Contains("Microsoft.NET.Test.Sdk", StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> Output(string project, List<string> failures)
    {
        var folder = Path.GetDirectoryName(project)!;
        if (Newest(folder) is { } built && File.GetLastWriteTimeUtc(built) >= Sources(project).Max(File.GetLastWriteTimeUtc))
        {
            return [built];
        }

        var errors = Build(project);
        if (errors is not null || Newest(folder) is not { } assembly)
        {
            failures.Add($"{project} did not build:\n{errors ?? "it left no assembly in bin/."}");
            return [];
        }

        // A build that finds nothing to do leaves the old date, and would be repeated by every command.
        File.SetLastWriteTimeUtc(assembly, DateTime.UtcNow);
        return [assembly];
    }

    // A folder's date shows that a file in it was removed or renamed.
    private static IEnumerable<string> Sources(string project)
    {
        var folder = Path.GetDirectoryName(project)!;
        return Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Where(file => Path.GetRelativePath(folder, file).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
            .Append(project).SelectMany(file => new[] { file, Path.GetDirectoryName(file)! });
    }

    private static string? Newest(string folder) => Directory.Exists(Path.Combine(folder, "bin"))
        ? Directory.EnumerateFiles(Path.Combine(folder, "bin"), "*.deps.json", SearchOption.AllDirectories)
            .Select(manifest => manifest[..^".deps.json".Length] + ".dll").Where(File.Exists).MaxBy(File.GetLastWriteTimeUtc)
        : null;

    private static string? Build(string project)
    {
        try
        {
            using var build = Process.Start(new ProcessStartInfo("dotnet", ["build", project, "--nologo", "--disable-build-servers", "-consoleLoggerParameters:ErrorsOnly;NoSummary"])
            {
                RedirectStandardOutput = true,
            })!;
            var errors = build.StandardOutput.ReadToEnd();
            build.WaitForExit();
            return build.ExitCode == 0 ? null : string.Join('\n', errors.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Distinct());
        }
        catch (Win32Exception)
        {
            return "building it needs the .NET SDK's 'dotnet' command.";
        }
    }
}
