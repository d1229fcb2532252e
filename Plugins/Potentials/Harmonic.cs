namespace CField.Potentials;

/// <summary>V = m·(ω_x²·x² + ω_y²·y²)/2, with ω = 2π·frequency.</summary>
[Plugin("harmonic", "A harmonic trap, round or elliptical.", ResultsVersion = 1)]
internal sealed class Harmonic(Harmonic.Options options) : SeparablePotential(options)
{
    private readonly (double X, double Y) frequency = OneOrTwo(options.Frequency, "frequency");

    protected override (double[] AlongX, double[] AlongY)[] ShapeTerms(PotentialPoints centred) =>
        [
            (Parabola(centred.X, frequency.X, centred.Units), Constant(centred.Y, 1)),
            (Constant(centred.X, 1), Parabola(centred.Y, frequency.Y, centred.Units)),
        ];

    private static double[] Parabola(double[] positions, double hertz, Units units)
    {
        // ω in working units, where ħ = m = 1, and then ω²/2 in nK/µm².
        var omega = 2 * Math.PI * hertz * units.Millisecond / 1000;
        var curvature = omega * omega / 2 * units.Nanokelvin;
        return Array.ConvertAll(positions, x => curvature * x * x);
    }

    internal sealed record Options : PlacementOptions
    {
        [Option("The trap frequency ω/2π: one, or two for x and y.", Unit = "Hz", Min = 0, Max = 1e6)]
        public required IReadOnlyList<double> Frequency { get; init; }
    }
}
