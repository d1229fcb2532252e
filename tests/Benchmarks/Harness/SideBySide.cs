using System.Diagnostics;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace CField.Benchmarks;

/// <summary>Timings that take turns, so that whatever else the machine does falls on all of them alike.</summary>
internal static partial class SideBySide
{
    /// <summary>The median of each measurement, after one round that is thrown away.</summary>
    public static double[] Medians(int repeats, params Func<double>[] measurements)
    {
        var rounds = Enumerable
            .Range(0, repeats + 1)
            .Select(_ => Array.ConvertAll(measurements, measure => measure()))
            .ToList();
        return [.. measurements.Select((_, index) => rounds.Skip(1).Select(round => round[index]).Median())];
    }

    /// <summary>The wall time of one call, in seconds, averaged over several.</summary>
    public static double Seconds(Action action, int calls = 1)
    {
        var start = Stopwatch.GetTimestamp();
        for (var call = 0; call < calls; call++)
        {
            action();
        }

        return Stopwatch.GetElapsedTime(start).TotalSeconds / calls;
    }

    /// <summary>
    /// The same in this thread's processor time, which leaves out any wait for a core. Only Linux tells it.
    /// </summary>
    public static double ProcessorSeconds(Action action, int calls = 1)
    {
        if (!OperatingSystem.IsLinux())
        {
            return Seconds(action, calls);
        }

        var start = ThreadClock();
        for (var call = 0; call < calls; call++)
        {
            action();
        }

        return (ThreadClock() - start) / calls;
    }

    private static double ThreadClock()
    {
        const int ThreadProcessorTime = 3;
        _ = ClockGetTime(ThreadProcessorTime, out var time);
        return time.Seconds + 1e-9 * time.Nanoseconds;
    }

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int ClockGetTime(int clock, out ClockTime time);

    private readonly record struct ClockTime(long Seconds, long Nanoseconds);
}
