namespace CField.Fitters;

internal sealed partial class SimulationFit
{
    // A parameter whose error spans this many steps is not determined.
    private const double Vague = 2;

    internal sealed record Options
    {
        [Option("The step in 'of' that holds the measured results.")]
        public required string Measured { get; init; }

        [Option("The results to compare: columns against 'x', or single numbers.")]
        public required IReadOnlyList<string> Y { get; init; }

        [Option("The column that curves run along.")]
        public string? X { get; init; }

        [Option("The least x to compare, in its own unit.")]
        public double? From { get; init; }

        [Option("The greatest x to compare, in its own unit.")]
        public double? To { get; init; }

        [Option("The most bands in which a curve is averaged.", Min = 1, Max = 64)]
        public int Bands { get; init; } = 16;

        [Option("The parameters to fit. Each is swept or has the value 'fitted', and is in 'over'.")]
        public required IReadOnlyList<FittedParameter> Parameters { get; init; }

        [Option("Other results of the simulations, to give at the fitted values.")]
        public IReadOnlyList<string> Report { get; init; } = [];

        [Option("The most times that the simulations move toward the answer.", Min = 1, Max = 10)]
        public int Moves { get; init; } = 6;

        [Option("A fit whose χ² is less likely than this draws a warning.", Min = 0, Max = 1)]
        public double LeastChance { get; init; } = 1e-3;

        [Option(
            "A misfit below this share of the data draws none, since the simulations are no better.",
            Min = 0,
            Max = 1
        )]
        public double Tolerance { get; init; } = 0.01;
    }
}
