using System.ComponentModel;
using System.Diagnostics;

namespace CField.Engine.Catalog;

/// <summary>Finds a plugin project's assembly, and builds it first if its sources have changed, so that an edit is never ignored.</summary>
internal static class ProjectBuilder
{
    public static bool IsPluginProject(string project) =>
        !File.ReadAllText(project).Contains("Microsoft.NET.Test.Sdk", StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> Output(string project, List<string> failures)
    {
        var folder = Path.GetDirectoryName(project)!;
        var (stamp, sources) = (Path.Combine(folder, "obj", "cfield-sources.txt"), SourcesHash(project));
        if (
            Newest(folder) is { } built
            && File.Exists(stamp)
            && File.ReadAllText(stamp) == sources + Hashes.OfFile(built)
        )
        {
            return [built];
        }

        var errors = Build(project);
        if (errors is not null || Newest(folder) is not { } assembly)
        {
            failures.Add($"{project} did not build:\n{errors ?? "it left no assembly in bin/."}");
            return [];
        }

        AtomicFile.WriteText(stamp, sources + Hashes.OfFile(assembly));
        return [assembly];
    }

    // By content, because a file restored from a backup is older than the assembly. That would mislead an incremental build too.
    private static string SourcesHash(string project)
    {
        var folder = Path.GetDirectoryName(project)!;
        var files = Directory
            .EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Where(file =>
                Path.GetRelativePath(folder, file).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj")
            );
        return Hashes.OfText(string.Concat(files.Append(project).Order(StringComparer.Ordinal).Select(Hashes.OfFile)));
    }

    private static string? Newest(string folder) =>
        Directory.Exists(Path.Combine(folder, "bin"))
            ? Directory
                .EnumerateFiles(Path.Combine(folder, "bin"), "*.deps.json", SearchOption.AllDirectories)
                .Select(manifest => manifest[..^".deps.json".Length] + ".dll")
                .Where(File.Exists)
                .MaxBy(File.GetLastWriteTimeUtc)
            : null;

    private static string? Build(string project)
    {
        try
        {
            using var build = Process.Start(
                new ProcessStartInfo(
                    "dotnet",
                    [
                        "build",
                        project,
                        "--nologo",
                        "--no-incremental",
                        "--disable-build-servers",
                        "-consoleLoggerParameters:ErrorsOnly;NoSummary",
                    ]
                )
                {
                    RedirectStandardOutput = true,
                }
            )!;
            var errors = build.StandardOutput.ReadToEnd();
            build.WaitForExit();
            return build.ExitCode == 0
                ? null
                : string.Join(
                    '\n',
                    errors
                        .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                        .Distinct()
                );
        }
        catch (Win32Exception)
        {
            return "building it needs the .NET SDK's 'dotnet' command.";
        }
    }
}
