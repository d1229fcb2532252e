using System.Diagnostics;

namespace CField.Numerics;

/// <summary>
/// How fast this machine is, for estimates of run time. The first call times one small problem, and a model scales
/// that.
/// </summary>
public static class MachineSpeed
{
    private const double ProbeCutoff = 3.5;
    private const double CachedPoints = 1e5;
    private const double CostOfLeavingCache = 0.15;
    private const int Repeats = 200;

    private static readonly Box ProbeBox = Box.Square(50);
    private static readonly Lazy<double> SecondsPerUnit = new(() => TimeProbe() / Work(ProbeBox, ProbeCutoff));

    /// <summary>
    /// The seconds that one thread takes for <see cref="CubicTerm{T}.Apply"/> in double precision, for a box in µm and
    /// a cutoff in 1/µm.
    /// </summary>
    public static double SecondsPerCubicTerm(Box box, double cutoff) => SecondsPerUnit.Value * Work(box, cutoff);

    // n·log n, on a grid of 4·n_max points a side and a margin for rounding up and fixed costs; each doubling beyond
    // the cache costs a little more.
    private static double Work(Box box, double cutoff)
    {
        var points = (2 * cutoff * box.Width / Math.PI + 12) * (2 * cutoff * box.Height / Math.PI + 12);
        return points * Math.Log2(points) * (1 + CostOfLeavingCache * Math.Max(Math.Log2(points / CachedPoints), 0));
    }

    // The least of many short timings is the one that nothing interrupted.
    private static double TimeProbe()
    {
        using var term = new CubicTerm<double>(ModeBasis.Circle(ProbeBox, ProbeCutoff));
        var vector = term.NewVector();
        var least = long.MaxValue;
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            var start = Stopwatch.GetTimestamp();
            term.Apply(vector, vector);
            least = Math.Min(least, Stopwatch.GetTimestamp() - start);
        }

        return (double)least / Stopwatch.Frequency;
    }
}
