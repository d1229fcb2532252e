namespace CField.Observables;

/// <summary>
/// The first-order correlation, averaged exactly over angles:
///     g¹(r) = [G_C(r) + G_I(r)]/n,    G_C(r) = Σ ⟨|c_k|²⟩·J₀(kr)/(L_x·L_y).
/// </summary>
[Plugin(
    "g1",
    "Measures the first-order correlation function against distance, in a uniform gas or a flat region.",
    ResultsVersion = 2,
    Method = "The first-order correlation was averaged over positions and directions.",
    Gives = "r g1 g1_C g1_I"
)]
internal sealed class FirstOrderCorrelation(FirstOrderCorrelation.Options options) : IObservable
{
    // The cutoff makes g¹ ring with period 2π/K.
    private const int RadiiPerPeriod = 16;
    private const int FewestSteps = 100;
    private const int MostSteps = 1000;

    public double RelativeCost => 1;

    public void Measure(Sample sample, Measurements into)
    {
        if (options.Region is { } size)
        {
            RegionCorrelation.Measure(sample, size, sample.Gas.OnGrid(options.Centre), into);
            return;
        }

        Region.RequireUniform(sample.Gas);
        var field = sample.Spectrum();
        var box = field.Basis.Box;
        var shells = Shells.Of(field.Basis);
        var occupations = sample.Occupations();
        var densities = shells.Sum(mode => occupations[mode] / box.Area);
        var (nodes, weights) = RadialTransform.Compress(shells.WaveNumbers, densities, box.ShortSide / 2);
        into.Add("k [/um]", nodes, "weight", weights);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        if (options.Region is not null)
        {
            return RegionCorrelation.Summarize(averages, source, source.Gas!.OnGrid(options.Centre));
        }

        if (source.Gas is not { } gas || !averages.Has("weight"))
        {
            throw new NotApplicableException("it needs at least one field");
        }

        var result = new StepResult();
        var nodes = averages.Axis("weight").Values();
        var radii = Radii(gas.Box.ShortSide / 2, nodes[^1]);
        var transform = RadialTransform.At(nodes, radii);
        var above = IRegionPart(source, radii, result);

        // The whole curve, the c-field's part and the I-region's, end to end, so that one jackknife serves all three.
        double[] Curves(double[] weights)
        {
            var below = transform(weights);
            var density = below[0] + above[0];
            var whole = below.Zip(above, (cField, iRegion) => cField + iRegion);
            return [.. whole.Concat(below).Concat(above).Select(correlation => correlation / density)];
        }

        var curves = Estimate.DeriveMany(averages.Curve("weight").Cells, Curves).Chunk(radii.Length).ToArray();
        var total = new Column("g1", curves[0]);
        var ofCField = new Column("g1_C", curves[1]);
        var ofIRegion = new Column("g1_I", curves[2]);
        result.Tables.Add(new("g1", [Column.Exact(Quantities.Radius, radii), total, ofCField, ofIRegion]));
        return result;
    }

    private static double[] Radii(double reach, double highestWaveNumber)
    {
        var wanted = Math.Ceiling(RadiiPerPeriod * highestWaveNumber * reach / (2 * Math.PI));
        var steps = (int)Math.Clamp(wanted, FewestSteps, MostSteps);
        return [.. Enumerable.Range(0, steps + 1).Select(step => reach * step / steps)];
    }

    private static double[] IRegionPart(StepInput source, double[] radii, StepResult result)
    {
        if (UniformIRegion.Of(source) is not { } iRegion)
        {
            result.Notes.Add("g1 is that of the field alone, with no atoms above a cutoff.");
            return new double[radii.Length];
        }

        var correlation = iRegion.Correlation(radii);
        if (correlation.All(double.IsFinite))
        {
            return correlation;
        }

        result.Warnings.Add(
            "The I-region model has no solution here, so g1 is that of the c-field alone. Raise the gas's 'cutoff'."
        );
        return new double[radii.Length];
    }

    internal sealed record Options
    {
        [Option(
            "The size of a flat part of a trapped gas to measure in; auto is all of a uniform one.",
            Unit = "um",
            Added = true
        )]
        public Box? Region { get; init; }

        [Option("The centre of the region; auto is the middle of the box.", Unit = "um", Count = 2, Added = true)]
        public IReadOnlyList<double>? Centre { get; init; }
    }
}
