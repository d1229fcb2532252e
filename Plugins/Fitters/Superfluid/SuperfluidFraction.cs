namespace CField.Fitters;

/// <summary>
/// The superfluid fraction from the currents at k → 0:
///     f_s = 1 − χ_t(0)/χ_l(0),    ρ_s = f_s·n.
/// The sum rule χ_l(0)/(T·n_C) would be 1 without a cutoff.
/// </summary>
[Plugin(
    "superfluid-fraction",
    "Finds the superfluid fraction from current correlations extrapolated to k = 0, as the paper does.",
    ResultsVersion = 1,
    Method = "The superfluid fraction follows from momentum-density correlations, extrapolated to k = 0.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)",
    Gives = "f_s rho_s_lambda2 sum_rule k chi_l chi_t"
)]
internal sealed class SuperfluidFraction(SuperfluidFraction.Options options) : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var (input, currents) = CurrentLimit.Find(inputs);
        var limit = CurrentLimit.Extrapolate(currents, options.MaxWaveNumber);
        var fraction = 1 - limit.Transverse / limit.Longitudinal;
        var result = limit.Show(currents).Add(Quantities.SuperfluidFraction, fraction);
        if (GasScales.Of(input) is { } gas)
        {
            result
                .Add(Quantities.SuperfluidPhaseSpaceDensity, fraction * gas.PhaseSpaceDensity)
                .Add("sum_rule", limit.Longitudinal / (gas.Temperature * gas.CFieldDensity));
        }

        return result;
    }

    internal sealed record Options
    {
        [Option("The highest wave number in the fit.", Unit = "/um", Positive = true)]
        public double MaxWaveNumber { get; init; } = 1;
    }
}
