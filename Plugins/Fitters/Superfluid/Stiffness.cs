namespace CField.Fitters;

/// <summary>
/// The superfluid density from the currents:
///     ρ_s = (χ_l − χ_t)/T.
/// The difference has a limit as the cutoff rises, where each term grows as ln K.
/// </summary>
[Plugin(
    "stiffness",
    "Finds the superfluid density as (χ_l − χ_t)/T, which suits high cutoffs.",
    ResultsVersion = 1,
    Method = "The superfluid density is (χ_{l} − χ_{t})/T, from momentum-density correlations.",
    Gives = "f_s rho_s_lambda2 k chi_l chi_t"
)]
internal sealed class Stiffness(Stiffness.Options options) : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var (input, currents) = CurrentLimit.Find(inputs);
        var gas = GasScales.Require(input);
        var limit = options.Extrapolate
            ? CurrentLimit.Extrapolate(currents, options.MaxWaveNumber)
            : CurrentLimit.LowestShell(currents);
        var fraction = (limit.Longitudinal - limit.Transverse) / (gas.Temperature * gas.Density);
        return limit
            .Show(currents)
            .Add(Quantities.SuperfluidFraction, fraction)
            .Add(Quantities.SuperfluidPhaseSpaceDensity, fraction * gas.PhaseSpaceDensity);
    }

    internal sealed record Options
    {
        [Option(
            "Whether to extrapolate to k = 0. If not, the box's lowest wave number is used, "
                + "which is quieter in a small box and suits finite-size scaling."
        )]
        public bool Extrapolate { get; init; } = true;

        [Option("The highest wave number in the extrapolation.", Unit = "/um", Positive = true)]
        public double MaxWaveNumber { get; init; } = 1;
    }
}
