using System.ComponentModel;
using System.Diagnostics;

namespace CField.Engine.Catalog;

/// <summary>
/// Finds a plugin project's assembly, and builds it first if anything that it is made from has changed, so that an
/// edit is never ignored.
/// </summary>
internal static class ProjectBuilder
{
    private const int MostBuilds = 3;

    public static bool IsPluginProject(string project) =>
        !File.ReadAllText(project).Contains("Microsoft.NET.Test.Sdk", StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> Output(string project, List<string> failures)
    {
        var folder = Path.GetDirectoryName(project)!;
        var inputs = new ProjectInputs(project);
        var stamp = Path.Combine(folder, "obj", "cfield-sources.txt");
        string Fingerprint(string assembly) => inputs.Hash() + Hashes.OfFile(assembly);
        if (Newest(folder) is { } built && File.Exists(stamp) && File.ReadAllText(stamp) == Fingerprint(built))
        {
            return [built];
        }

        var dataBefore = inputs.DataHash();

        // An edit during a build may come too late for it, and the hash of the data would not be that of its copy.
        for (var attempt = 0; attempt < MostBuilds; attempt++)
        {
            var started = DateTime.UtcNow;
            var errors = Build(project, inputs.StartRecording());
            if (errors is not null || Newest(folder) is not { } assembly)
            {
                failures.Add($"{project} did not build:\n{errors ?? "it left no assembly in bin/."}");
                return [];
            }

            var (data, fingerprint) = (inputs.DataHash(), Fingerprint(assembly));
            var isCurrent = !inputs.WereWrittenSince(started);

            // Edited code does no harm, since the assembly itself is hashed. The next run builds it again.
            if (isCurrent || data == dataBefore)
            {
                AtomicFile.WriteText(PluginFiles.DataHashPath(assembly), data);
                AtomicFile.WriteText(stamp, isCurrent ? fingerprint : "");
                return [assembly];
            }

            dataBefore = data;
        }

        failures.Add($"{project} did not build: its data files change during every build.");
        return [];
    }

    private static string? Newest(string folder) =>
        Directory.Exists(Path.Combine(folder, "bin"))
            ? Directory
                .EnumerateFiles(Path.Combine(folder, "bin"), "*.deps.json", SearchOption.AllDirectories)
                .Select(manifest => manifest[..^".deps.json".Length] + ".dll")
                .Where(File.Exists)
                .MaxBy(File.GetLastWriteTimeUtc)
            : null;

    /// <summary>The compiler's errors; null if it built.</summary>
    private static string? Build(string project, string recordingTargets)
    {
        // From scratch, because a file restored from a backup is older than the assembly.
        string[] flags = ["--nologo", "--no-incremental", "--disable-build-servers"];
        var start = new ProcessStartInfo(
            "dotnet",
            ["build", project, .. flags, "-consoleLoggerParameters:ErrorsOnly;NoSummary"]
        )
        {
            RedirectStandardOutput = true,
            Environment = { ["CustomAfterMicrosoftCommonTargets"] = recordingTargets },
        };
        try
        {
            using var build = Process.Start(start)!;
            var output = build.StandardOutput.ReadToEnd();
            build.WaitForExit();
            var lines = output.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            return build.ExitCode == 0 ? null : string.Join('\n', lines.Distinct());
        }
        catch (Win32Exception)
        {
            return "building it needs the .NET SDK's 'dotnet' command.";
        }
    }
}
