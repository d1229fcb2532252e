namespace CField.Potentials;

/// <summary>V = height·exp(−2x²/w_x² − 2y²/w_y²), about a centre that moves at a steady velocity.</summary>
[Plugin("beam", "A Gaussian laser beam: an obstacle, a stirrer or a dimple.", ResultsVersion = 1)]
internal sealed class Beam(Beam.Options options) : SeparablePotential(options)
{
    private readonly (double X, double Y) waist = OneOrTwo(options.Waist, "waist");

    public override bool Moves => base.Moves || options.Velocity.Any(component => component != 0);

    protected override (double[] AlongX, double[] AlongY)[] ShapeTerms(PotentialPoints centred)
    {
        var alongX = Gaussian(centred.X, options.Velocity[0] * centred.Time, waist.X);
        var alongY = Gaussian(centred.Y, options.Velocity[1] * centred.Time, waist.Y);
        Scale(alongX, options.Height);
        return [(alongX, alongY)];
    }

    private double[] Gaussian(double[] positions, double centre, double width)
    {
        double Profile(double distance) => Math.Exp(-2 * distance * distance / (width * width));
        if (!options.Wrap || positions.Length < 2)
        {
            return Array.ConvertAll(positions, x => Profile(x - centre));
        }

        // The points span one period of the box. The two nearest images of the beam count.
        var period = (positions[^1] - positions[0]) * positions.Length / (positions.Length - 1);
        return Array.ConvertAll(positions, x =>
        {
            var nearest = Math.Abs(Math.IEEERemainder(x - centre, period));
            return Profile(nearest) + Profile(period - nearest);
        });
    }

    internal sealed record Options : PlacementOptions
    {
        [Option("The potential at its centre; negative attracts.", Unit = "nK", Min = -Highest, Max = Highest)]
        public required double Height { get; init; }

        [Option("The radius at which it has fallen to 1/e²: one, or two for x and y.", Unit = "um", Positive = true)]
        public required IReadOnlyList<double> Waist { get; init; }

        [Option("A steady velocity, on top of the schedule.", Unit = "um/ms", Count = 2, Min = -1e4, Max = 1e4)]
        public IReadOnlyList<double> Velocity { get; init; } = [0, 0];

        [Option("Whether a beam that leaves the periodic box comes back on its other side.")]
        public bool Wrap { get; init; }
    }
}
