using static System.FormattableString;

namespace CField.Terms;

/// <summary>dn/dt = −profile(x, y, t)·(K₁·n + K₂·n² + K₃·n³).</summary>
[Plugin(
    "loss",
    "Removes atoms in real time, dn/dt = −K₁n − K₂n² − K₃n³, everywhere or by a profile in space.",
    ResultsVersion = 1,
    Method = "Atoms were lost from the classical field by a rate equation in the local density."
)]
internal sealed class Loss : ITerm
{
    private readonly Options options;
    private readonly Formula profile;

    public Loss(Options options)
    {
        this.options = options;
        profile = Formula.Parse(options.Profile, ["x", "y", "t"], "profile");
        if (options is { OneBody: 0, TwoBody: 0, ThreeBody: 0 } && profile.Breaks() != Symmetries.None)
        {
            throw new InputException(
                "the profile multiplies 'oneBody', 'twoBody' and 'threeBody', so give one",
                "profile"
            );
        }
    }

    public EquationTerm For(TermSetting setting) =>
        new LossTerm(OnGrid) { Breaks = Symmetries.AtomNumber | profile.Breaks(), Component = options.Component };

    private LossRate OnGrid(PotentialPoints sites)
    {
        var grid = profile.OnGrid(sites.X, sites.Y);
        var shape = new double[sites.X.Length * sites.Y.Length];
        var (moves, madeAt) = (profile.Uses("t"), double.NaN);
        var (first, second, third) = (options.OneBody, options.TwoBody, options.ThreeBody);
        return (density, time, rate) =>
        {
            if (double.IsNaN(madeAt) || (moves && time != madeAt))
            {
                grid.Evaluate(madeAt = time, shape);
                RequireLoss(shape, sites, time);
            }

            for (var i = 0; i < rate.Length; i++)
            {
                rate[i] = shape[i] * (first + density[i] * (second + density[i] * third));
            }
        };
    }

    private static void RequireLoss(double[] shape, PotentialPoints sites, double time)
    {
        if (Array.FindIndex(shape, value => !(double.IsFinite(value) && value >= 0)) is >= 0 and var site)
        {
            var (x, y) = (sites.X[site % sites.X.Length], sites.Y[site / sites.X.Length]);
            throw new InputException(
                Invariant($"the profile of 'loss' is {shape[site]:G3} at x = {x:G4} um, y = {y:G4} um, ")
                    + Invariant($"t = {time:G4} ms. It must be finite, and not negative"),
                "terms"
            );
        }
    }

    internal sealed record Options
    {
        [Option("K₁.", Unit = "/ms", Min = 0, Max = 1e4)]
        public double OneBody { get; init; }

        [Option("K₂, for the density in the plane.", Unit = "um^2/ms", Min = 0, Max = 1e4)]
        public double TwoBody { get; init; }

        [Option("K₃, for the density in the plane.", Unit = "um^4/ms", Min = 0, Max = 1e4)]
        public double ThreeBody { get; init; }

        [Option(
            "A factor of all three, in x and y (µm) and t (ms), as in clip((hypot(x, y) - 20)/5, 0, 1)^2.",
            Formula = true
        )]
        public string Profile { get; init; } = "1";

        [Option("The component of a mixture that loses atoms; auto is each, by its own density.")]
        public string? Component { get; init; }
    }
}
