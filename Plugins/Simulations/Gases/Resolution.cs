using System.Collections.Concurrent;

namespace CField.Simulations;

/// <summary>A box with its lattice or its cutoff. It stands for a basis, which takes time to build.</summary>
internal sealed record Resolution(Box Box, LatticeSize? Sites, double? Cutoff)
{
    private const int MostRoughBases = 64;

    private static readonly ConcurrentDictionary<Resolution, ModeBasis> RoughBases = [];

    public int Modes =>
        Sites is { } sites ? sites.Columns * sites.Rows : (int)Math.Ceiling(Limits.ModeCount(Box, Cutoff!.Value));

    public double SecondsPerEvaluation =>
        Sites is { } sites
            ? LatticeChoice.SecondsPerEvaluation(Box, LatticeChoice.SpacingOf(Box, sites))
            : MachineSpeed.SecondsPerCubicTerm(Box, Cutoff!.Value);

    public ModeBasis Basis() =>
        Sites is { } sites ? ModeBasis.Lattice(Box, sites.Columns, sites.Rows) : ModeBasis.Circle(Box, Cutoff!.Value);

    /// <summary>A basis near this one, for estimates of cost. A long sweep then builds only a few.</summary>
    public ModeBasis RoughBasis()
    {
        if (RoughBases.Count > MostRoughBases)
        {
            RoughBases.Clear();
        }

        var rough = new Resolution(new(Round(Box.Width), Round(Box.Height)), Sites, Cutoff is { } k ? Round(k) : null);
        return RoughBases.GetOrAdd(rough, key => key.Basis());
    }

    /// <summary>The same spacing or cutoff in a box with at most about this many modes along a side.</summary>
    public Resolution Shrunk(int side)
    {
        if (Sites is not { } sites)
        {
            var longest = side * Math.Sqrt(4 * Math.PI) / Cutoff!.Value;
            return this with { Box = new(Math.Min(Box.Width, longest), Math.Min(Box.Height, longest)) };
        }

        var (columns, rows) = (Math.Min(sites.Columns, side), Math.Min(sites.Rows, side));
        return new(new(Box.Width * columns / sites.Columns, Box.Height * rows / sites.Rows), new(columns, rows), null);
    }

    // Four values an octave.
    private static double Round(double value) => Math.Pow(2, Math.Round(Math.Log2(value) * 4) / 4);
}
