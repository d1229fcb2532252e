namespace CField.Simulations;

/// <summary>Fits the local density approximation to a profile, with the rough equation of state.</summary>
[Plugin(
    "cloud-guess",
    "Guesses T and N of a cloud in a harmonic trap from its 'density-profile', to about 10%, for a fit to start from.",
    ResultsVersion = 1,
    Gives = "T_guess N_guess"
)]
internal sealed class CloudGuess(CloudGuess.Options options) : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var table = inputs.Select(input => input.FindTable("r", "n")).OfType<Table>().FirstOrDefault()
            ?? throw new NotApplicableException("it needs a 'density-profile' in 'of'");
        var rows = table
            .Find("r")!
            .Values()
            .Zip(table.Find("n")!.Values())
            .Where(row => double.IsFinite(row.Second))
            .ToList();
        var (units, g, _) = Species.Of(options);
        var omega = 2 * Math.PI * Math.Sqrt(options.Frequency[0] * options.Frequency[^1]) * units.Millisecond / 1000;
        double Potential(double r) => omega * omega * r * r / 2;

        // The gas is scale invariant, so one table at T = 1 serves all temperatures. p is ln T and μ/T.
        var unit = new RoughEquationOfState(1, g);
        double Density(double[] p, double r) => Math.Exp(p[0]) * unit.Density(p[1] - Potential(r) / Math.Exp(p[0]));
        void Residuals(double[] p, double[] into) =>
            rows.Select(row => Math.Sqrt(row.First) * (Density(p, row.First) - row.Second)).ToArray().CopyTo(into, 0);
        double Miss(double[] p) => rows.Sum(row => row.First * Math.Pow(Density(p, row.First) - row.Second, 2));

        // Starts from a condensate to a thermal cloud, at the energy where the profile has fallen to a third.
        var peak = rows.Take(3).Average(row => row.Second);
        var energy = Potential(rows.Skip(1).FirstOrDefault(row => row.Second < peak / 3, rows[^1]).First);
        var search = new Marquardt(rows.Count, Residuals)
        {
            Scales = [1, 1],
            Tolerance = 1e-3,
            MostSteps = 60,
        };
        var best = new (double Share, double Mu)[] { (0.1, 10), (0.5, 2), (2, 0.3), (5, 0.2), (1, -1) }
            .Select(start => search.From([Math.Log(start.Share * energy), start.Mu]).Parameters)
            .MinBy(Miss)!;

        // Below μ/8 a profile no longer shows the temperature.
        var (temperature, mu) = (Math.Exp(best[0]), Math.Exp(best[0]) * best[1]);
        var reach = Math.Sqrt(2 * (Math.Max(mu, 0) + 12 * temperature)) / omega;
        var atoms = MathNet.Numerics.Integrate.GaussLegendre(r => 2 * Math.PI * r * Density(best, r), 0, reach, 256);
        return peak > 0 && atoms is > 10 and < 1e7
            ? new StepResult()
                .Add("T_guess [nK]", Math.Max(temperature, mu / 8) * units.Nanokelvin)
                .Add("N_guess", atoms)
            : throw new StepFailedException(
                "the images show no cloud in a harmonic trap. Check their unit, and the trap's 'frequency'"
            );
    }

    internal sealed record Options : AtomOptions
    {
        [Option("The trap's frequency, or one for each side.", Unit = "Hz", Positive = true)]
        public required IReadOnlyList<double> Frequency { get; init; }
    }
}
