using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace CField.Benchmarks;

/// <summary>Timings that take turns, so that whatever else the machine does falls on all of them alike.</summary>
internal static class SideBySide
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
}
