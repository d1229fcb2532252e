using static System.FormattableString;

namespace CField.Vortices;

[Plugin(
    "unpaired-vortices",
    "Counts the vortices that survive Gaussian coarse-graining, and the chance of one in a window.",
    ResultsVersion = 2,
    Method = "Unpaired vortices are those that survive a Gaussian filter of the field.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)",
    Gives = "N_u p_u"
)]
internal sealed class UnpairedVortices(UnpairedVortices.Options options) : IObservable
{
    // The window takes this many positions along each side: one for each bit of a uint.
    private const int Positions = 32;

    public double RelativeCost => 10;

    public void Measure(Sample sample, Measurements into)
    {
        var vortices = GaussianFilter.Vortices(sample, options.Width, options);
        into.Add("N_u", vortices.Count);
        into.Add("p_u", OccupiedFraction(vortices, sample.Gas));
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        result.Notes.Add(
            Invariant($"N_u is for a {options.Width:G4} µm filter, and p_u for a {options.Window:G4} µm square.")
        );
        if (source.Gas?.Box is { } box && box.ShortSide < options.Window * (1 - 1e-9))
        {
            double width = Math.Min(box.Width, options.Window);
            double height = Math.Min(box.Height, options.Window);
            result.Notes.Add(
                Invariant($"The box is smaller than the window, so p_u is for {width:G4} × {height:G4} µm only.")
            );
        }

        options.DescribeRegion(source.Gas, result);
        return result;
    }

    /// <summary>
    /// The fraction of the window's positions at which it holds a vortex. In a trap it stays central.
    /// </summary>
    internal double OccupiedFraction(IEnumerable<Vortex> vortices, Gas gas)
    {
        if (gas.Cloud is not null)
        {
            bool IsCentral(double position, double side) => Math.Abs(position - side / 2) <= options.Window / 2;
            return vortices.Any(v => IsCentral(v.X, gas.Box.Width) && IsCentral(v.Y, gas.Box.Height)) ? 1 : 0;
        }

        // One uint for each row of the window's positions, with a bit set for each column at which it holds a vortex.
        var occupied = new uint[Positions];
        foreach (var vortex in vortices)
        {
            var columns = Holding(vortex.X, gas.Box.Width, gas.Periodic);
            var rows = Holding(vortex.Y, gas.Box.Height, gas.Periodic);
            for (var row = 0; row < Positions; row++)
            {
                var holdsIt = (rows & (1u << row)) != 0;
                occupied[row] |= holdsIt ? columns : 0;
            }
        }

        return occupied.Sum(BitOperations.PopCount) / (double)(Positions * Positions);
    }

    /// <summary>One bit for each position along a side, set where the window holds the coordinate.</summary>
    private uint Holding(double coordinate, double side, bool periodic)
    {
        var travel = periodic ? side : Math.Max(0, side - options.Window);
        uint bits = 0;
        for (var i = 0; i < Positions; i++)
        {
            var offset = coordinate - (i + 0.5) * travel / Positions;
            offset += periodic && offset < 0 ? side : 0;
            bits |= offset >= 0 && offset <= options.Window ? 1u << i : 0;
        }

        return bits;
    }

    internal sealed record Options : SearchOptions
    {
        [Option("The filter's standard deviation.", Unit = "um", Positive = true)]
        public double Width { get; init; } = 5;

        [Option("The side of the square in which p_u looks for a vortex.", Unit = "um", Positive = true)]
        public double Window { get; init; } = 50;
    }
}
