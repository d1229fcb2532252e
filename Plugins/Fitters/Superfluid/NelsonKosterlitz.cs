namespace CField.Fitters;

/// <summary>ρ_s·λ² = 1/α, from D. R. Nelson and J. M. Kosterlitz, Phys. Rev. Lett. 39, 1201 (1977).</summary>
[Plugin(
    "nelson-kosterlitz",
    "Finds the superfluid fraction from the exponent of g¹, by ρ_s·λ² = 1/α.",
    ResultsVersion = 2,
    Method = "The superfluid density was estimated from the exponent of g^{(1)}, as ρ_{s}λ^{2} = 1/α.",
    Reference = "D. R. Nelson and J. M. Kosterlitz, Phys. Rev. Lett. 39, 1201 (1977)",
    Gives = "f_s rho_s_lambda2"
)]
internal sealed class NelsonKosterlitz : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var input = inputs.FirstOrDefault(candidate => candidate.Result.Find(Quantities.DecayExponent) is not null)
            ?? throw new NotApplicableException("it needs the result of a 'power-law' step in 'of'");
        var alpha = input.Result.Find(Quantities.DecayExponent)!.Estimate;
        var gas = GasScales.Require(input);
        var fraction =
            1
            / (
                alpha
                * (input.Gas!.Cloud is null ? gas : gas with { Density = CentralDensity(input) }).PhaseSpaceDensity
            );
        var result = new StepResult()
            .Add(Quantities.SuperfluidFraction, fraction)
            .Add(Quantities.SuperfluidPhaseSpaceDensity, 1 / alpha);
        if (alpha.Value is <= 0 or > 0.25)
        {
            result.Warnings.Add(
                "α is outside the superfluid's range of 0 to 1/4, so 1/α is not a superfluid density. "
                    + "Leave these points out with 'where'."
            );
        }
        else if (fraction.Value - 2 * fraction.Error > 1)
        {
            result.Warnings.Add(
                "f_s from α exceeds 1. α comes out low where the fit nears half the box. "
                    + "Raise 'box', or shorten the fit's 'range'."
            );
        }

        return result;
    }

    // In a trap the mean over the box would count its empty part too.
    private static Estimate CentralDensity(StepInput input)
    {
        const int Rows = 8;
        var table = input
            .Upstream.Prepend(input)
            .Select(step => step.FindTable("g1", Quantities.Density.Name))
            .OfType<Table>()
            .FirstOrDefault();
        return table?.Find(Quantities.Density)?.Cells.Take(Rows).ToList() is { Count: > 0 } central
            ? Estimate.Derive(central, values => values.Average())
            : Estimate.None("in a trap it needs the density at the centre, which 'central-g1' gives");
    }
}
