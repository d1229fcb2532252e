namespace CField.Potentials;

[Plugin("formula", "Any potential, as arithmetic in x and y (µm) and t (ms) that gives nK.", ResultsVersion = 1)]
internal sealed class FormulaPotential(FormulaPotential.Options options) : PlacedPotential(options)
{
    private readonly Formula formula = Formula.Parse(options.Value, ["x", "y", "t"], "value");

    // An integrator asks for the same points at every step, and the parts without t are then computed only once.
    private (double[] X, double[] Y, FormulaGrid Grid)? prepared;

    public override bool Moves => base.Moves || formula.Uses("t");

    private SuddenChanges SuddenChanges => field ??= new(formula);

    public override IEnumerable<double> Corners(double start, double finish, double timeStep) =>
        base.Corners(start, finish, timeStep)
            .Concat(formula.Uses("t") ? SuddenChanges.Between(start, finish, timeStep) : []);

    protected override double[] Shape(PotentialPoints centred)
    {
        if (prepared is not { } known || !known.X.SequenceEqual(centred.X) || !known.Y.SequenceEqual(centred.Y))
        {
            prepared = (centred.X, centred.Y, formula.OnGrid(centred.X, centred.Y));
        }

        var values = new double[centred.X.Length * centred.Y.Length];
        prepared.Value.Grid.Evaluate(centred.Time, values);
        return values;
    }

    internal sealed record Options : PlacementOptions
    {
        [Option("The potential in nK, as in 30*exp(-((x - 0.4*t)^2 + y^2)/8).", Formula = true)]
        public required string Value { get; init; }
    }
}
