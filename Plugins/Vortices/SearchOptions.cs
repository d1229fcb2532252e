namespace CField.Vortices;

/// <summary>How vortices are found, for every measurement of them.</summary>
internal record SearchOptions
{
    [Option(
        "How many times finer than the field's own grid to search, by Fourier interpolation; auto is 4 for simulations, "
            + "and interpolates files only near cores.",
        Min = 1,
        Max = 16
    )]
    public int? Refine { get; init; }

    [Option(
        "In a field that is not periodic, the density below which there is no cloud, as a fraction of the typical density.",
        Min = 0,
        Max = 1
    )]
    public double Threshold { get; init; } = VortexViews.DefaultThreshold;

    public VortexCollection Find(Sample sample) =>
        Refine > 1 && sample.Grid is not null && !sample.Gas.Periodic
            ? throw new InputException("only a periodic field can be refined; leave 'refine' out", "refine")
            : sample.Vortices(Refine, Threshold);
}
