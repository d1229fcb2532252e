using System.Diagnostics;
using System.Globalization;

namespace CField.Benchmarks;

/// <summary>The built tool, in a scratch folder with a store of its own.</summary>
internal sealed class Tool : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("cfield-benchmark-").FullName;

    /// <param name="workflow">The content of study.json.</param>
    public Tool(string workflow = "") => File.WriteAllText(Path.Combine(folder, "study.json"), workflow);

    /// <summary>The wall time of a command.</summary>
    public double Seconds(params string[] arguments) =>
        SideBySide.Seconds(() =>
        {
            var start = new ProcessStartInfo("dotnet", [Path.Combine(Reference.ToolHome, "cfield.dll"), .. arguments])
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            using var process = Process.Start(start);
            var errors = process.StandardError.ReadToEndAsync();
            process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            if (process.ExitCode != 0)
            {
                throw new PeerException($"cfield failed: {errors.Result}");
            }
        });

    /// <summary>The wall time of study.json, on top of what this tool's store holds.</summary>
    public double Run(params string[] flags) => Seconds(["run", "study.json", "--cache", "store", .. flags]);

    /// <summary>A number from the first row of the last summary.</summary>
    public double Value(string heading) =>
        File.ReadAllLines(Path.Combine(folder, "results", "study", "summary.csv")) is [var headings, var row, ..]
            ? double.Parse(row.Split(',')[Array.IndexOf(headings.Split(','), heading)], CultureInfo.InvariantCulture)
            : double.NaN;

    public void Dispose() => Directory.Delete(folder, recursive: true);
}
