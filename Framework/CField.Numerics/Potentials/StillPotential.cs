using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>The parts of a trap that stand still, cut off at its ceiling, plus the I-region's mean field.</summary>
internal static class StillPotential
{
    // Walls and the edge of a harmonic trap's box are sharp, so they get a fine grid while that stays affordable.
    private const int Refinement = 4;
    private const int RefinementOfLargeGrids = 2;
    private const double LargeGrid = 500_000;

    // A warm-up starts many steppers that differ only in the mean field.
    private const int MostKept = 4;
    private static readonly ConditionalWeakTable<ModeBasis, List<Kept>> Known = [];

    /// <summary>V at the points, row after row, in working units.</summary>
    public static double[] At(PointGrid points, ModeBasis basis, Trap trap)
    {
        var still = trap with { Parts = [.. trap.Parts.Where(part => !part.Moves)], MeanField = null };
        var values = Recall(points, basis, still);
        if (trap.MeanField is null)
        {
            return values;
        }

        var meanField = BandLimit.Onto(points, basis, trap.MeanField);
        return [.. values.Zip(meanField, (external, mean) => external + mean)];
    }

    private static double[] Recall(PointGrid points, ModeBasis basis, Trap trap)
    {
        var known = Known.GetOrCreateValue(basis);
        lock (known)
        {
            var kept = known.Find(entry => entry.Points == points && Same(entry.Trap, trap));
            if (kept is null)
            {
                kept = new(points, trap, Sample(points, basis, trap));
                known.RemoveRange(0, Math.Max(known.Count + 1 - MostKept, 0));
                known.Add(kept);
            }

            return kept.Values;
        }
    }

    private static bool Same(Trap a, Trap b) =>
        a.Ceiling == b.Ceiling
        && a.Units == b.Units
        && a.Parts.SequenceEqual<object>(b.Parts, ReferenceEqualityComparer.Instance);

    private static double[] Sample(PointGrid points, ModeBasis basis, Trap trap)
    {
        if (trap.Parts.Count == 0 && trap.Ceiling >= 0)
        {
            return new double[points.Columns * points.Rows];
        }

        var (columns, rows) = basis.ModelGrid();
        var refinement = (double)columns * rows > LargeGrid ? RefinementOfLargeGrids : Refinement;
        (columns, rows) = BandLimit.SampledGrid(basis, refinement);
        return BandLimit.Onto(points, basis, trap.On(basis.Box, columns, rows));
    }

    private sealed record Kept(PointGrid Points, Trap Trap, double[] Values);
}
