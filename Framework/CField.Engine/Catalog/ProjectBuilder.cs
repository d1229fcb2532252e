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
        var edited = Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Where(file => Path.GetRelativePath(folder, file).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
            .Append(project).Max(File.GetLastWriteTimeUtc);
        if ((Newest(folder) is not { } built || File.GetLastWriteTimeUtc(built) < edited) && Build(project) is { } errors)
        {
            failures.Add($"{project} did not build:\n{errors}");
            return [];
        }

        return Newest(folder) is { } assembly ? [assembly] : [];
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
            return build.ExitCode == 0 ? null : errors.Trim();
        }
        catch (Win32Exception)
        {
            return "building it needs the .NET SDK's 'dotnet' command.";
        }
    }
}
