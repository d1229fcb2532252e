using static System.FormattableString;

namespace CField.Vortices;

/// <summary>How vortices are found, for every measurement of them.</summary>
internal record SearchOptions
{
    [Option(
        "How many times finer than the field's own grid to search, by Fourier interpolation; auto is 4 for "
            + "simulations, and interpolates files only near cores.",
        Min = 1,
        Max = 16
    )]
    public int? Refine { get; init; }

    [Option(
        "In a potential or a field that is not periodic, the density below which there is no cloud, as a fraction of "
            + "the typical density. In a potential it is at least 0.02. 0 is off.",
        Min = 0,
        Max = 1
    )]
    public double Threshold { get; init; } = VortexViews.DefaultThreshold;

    [Option("In a potential, vortices count only where n·λ² is above this; 0 is off.", Min = 0, Added = true)]
    public double PhaseSpaceDensity { get; init; } = DegenerateRegion.DefaultPhaseSpaceDensity;

    /// <summary>The vortices within the cloud, in µm from the first grid point.</summary>
    public VortexCollection Find(Sample sample)
    {
        if (Refine > 1 && sample.Grid is not null && !sample.Gas.Periodic)
        {
            throw new InputException("only a periodic field can be refined; leave 'refine' out", "refine");
        }

        return Region(sample) is { } region
            ? region.Select(sample.Vortices(Refine, threshold: 0))
            : sample.Vortices(Refine, Threshold);
    }

    /// <summary>Where vortices count in a potential; null without one.</summary>
    public DegenerateRegion? Region(Sample sample) => sample.Region(Threshold, PhaseSpaceDensity);

    /// <summary>Tells the reader where the vortices of a gas in a potential were counted.</summary>
    public void DescribeRegion(Gas? gas, StepResult result)
    {
        if (gas?.Cloud is not null && Threshold > 0)
        {
            var isThermal = gas.Temperature > 0 && PhaseSpaceDensity > 0;
            var degenerate = isThermal ? Invariant($", where n·λ² ≥ {PhaseSpaceDensity:G3}") : "";
            result.Notes.Add($"Vortices count only within the cloud{degenerate}.");
        }
    }
}
