namespace CField.Potentials;

/// <summary>V = depth·Σ sin²(π·e·r/spacing), over standing waves along the unit vectors e.</summary>
[Plugin("optical-lattice", "Standing waves of light: stripes, or a square or triangular lattice.", ResultsVersion = 1)]
internal sealed class OpticalLattice(OpticalLattice.Options options) : SeparablePotential(options)
{
    private readonly IReadOnlyList<double> angles =
        options.Angles.Count > 0 ? options.Angles : throw new InputException("give at least one angle", "angles");

    // With k = 2π·e/spacing, each wave is (depth/2)·[1 − cos(k_x·x)·cos(k_y·y) + sin(k_x·x)·sin(k_y·y)].
    protected override (double[] AlongX, double[] AlongY)[] ShapeTerms(PotentialPoints centred)
    {
        var half = options.Depth / 2;
        List<(double[], double[])> terms = [(Constant(centred.X, half * angles.Count), Constant(centred.Y, 1))];
        foreach (var angle in angles)
        {
            var kx = 2 * Math.PI * Math.Cos(angle) / options.Spacing;
            var ky = 2 * Math.PI * Math.Sin(angle) / options.Spacing;
            terms.Add((Wave(centred.X, kx, -half, Math.Cos), Wave(centred.Y, ky, 1, Math.Cos)));

            // Along an axis the product of sines vanishes.
            if (Math.Abs(Math.Sin(2 * angle)) > 1e-12)
            {
                terms.Add((Wave(centred.X, kx, half, Math.Sin), Wave(centred.Y, ky, 1, Math.Sin)));
            }
        }

        return [.. terms];
    }

    private static double[] Wave(double[] positions, double k, double amplitude, Func<double, double> wave) =>
        Array.ConvertAll(positions, x => amplitude * wave(k * x));

    internal sealed record Options : PlacementOptions
    {
        [Option("The height of each standing wave, from trough to crest.", Unit = "nK", Min = -Highest, Max = Highest)]
        public required double Depth { get; init; }

        [Option("The distance from one trough to the next.", Unit = "um", Positive = true)]
        public required double Spacing { get; init; }

        [Option("The direction of each wave, from the x axis; 0 and 90 deg make a square lattice.", Unit = "rad")]
        public IReadOnlyList<double> Angles { get; init; } = [0, Math.PI / 2];
    }
}
