using System.Runtime.InteropServices;

namespace CField.Benchmarks;

/// <summary>Where the benchmarks run.</summary>
internal static class Machine
{
    public static string Description =>
        $"{Processor}, {Environment.ProcessorCount} cores, {8 * Lanes.Widest<double>().VectorBytes}-bit vectors, "
        + $"{RuntimeInformation.FrameworkDescription}";

    private static string Processor =>
        File.Exists("/proc/cpuinfo") && File.ReadLines("/proc/cpuinfo").FirstOrDefault(IsModelName) is { } line
            ? line.Split(':', 2)[1].Trim()
            : RuntimeInformation.ProcessArchitecture.ToString();

    /// <summary>A folder that lasts from run to run, for compiled peers and their plans.</summary>
    public static string Folder(string name) =>
        Directory.CreateDirectory(Path.Combine(Reference.Root, "artifacts", "benchmarks", name)).FullName;

    private static bool IsModelName(string line) => line.StartsWith("model name", StringComparison.Ordinal);
}

/// <summary>The host's services, for a plugin that a benchmark builds by hand.</summary>
internal sealed record BenchmarkContext(int Threads = 1, ulong Seed = 1) : ITaskContext
{
    public CancellationToken Cancellation => CancellationToken.None;

    public void Progress(double fraction) { }

    public void Log(string message) => Console.Error.WriteLine(message);
}
