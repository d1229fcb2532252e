namespace CField.Simulations;

/// <summary>
/// Compares a spectrum with Bogoliubov's, whose classical modes fly into
///     S(k) = T·[cos²(ε·t)/(ε + 2g·n) + sin²(ε·t)/ε]·exp(−k²σ²).
/// </summary>
[Plugin(
    "ripple-guess",
    "Guesses T of a uniform gas from its 'structure-factor' after a flight, for a fit to start from.",
    ResultsVersion = 1,
    Gives = "T_guess"
)]
internal sealed class RippleGuess(RippleGuess.Options options) : IStep
{
    // Past this T/T_c the ripples no longer grow with the temperature.
    private const double Hottest = 0.9;

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        if (
            inputs is not [var input]
            || input.FindTable("k", "S") is not { } table
            || input.Find("n_mean")?.Estimate.Value is not (> 0 and var density)
        )
        {
            throw new NotApplicableException("it needs the 'structure-factor' of images in 'of'");
        }

        var (units, g, _) = Species.Of(options);
        var time = options.Flight / units.Millisecond;
        double ForUnitTemperature(double k)
        {
            var (epsilon, (sin, cos)) = (k * k / 2, Math.SinCos(k * k / 2 * time));
            return (cos * cos / (epsilon + 2 * g * density) + sin * sin / epsilon)
                * Math.Exp(-Math.Pow(k * options.Blur, 2));
        }

        var rows = table.Find("k")!.Values().Select(ForUnitTemperature).Zip(table.Find("S")!.Values()).ToList();
        var temperature = rows.Sum(row => row.First * row.Second) / rows.Sum(row => row.First * row.First);
        var critical = 2 * Math.PI * density / Criticality.CriticalDegeneracy(g);
        return temperature > 0
            ? new StepResult().Add("T_guess [nK]", Math.Min(temperature, Hottest * critical) * units.Nanokelvin)
            : throw new StepFailedException("the images show no ripples above their noise");
    }

    internal sealed record Options : AtomOptions
    {
        [Option("The time of flight.", Unit = "ms", Min = 0)]
        public required double Flight { get; init; }

        [Option("The standard deviation of the imaging's blur.", Unit = "um", Min = 0)]
        public double Blur { get; init; }
    }
}
