namespace CField.Fitters;

/// <summary>
/// ρ_s as the helicity modulus: the response of a lattice gas to a twist of its phase across the box.
/// </summary>
[Plugin(
    "helicity",
    "Finds the superfluid density of a lattice gas as its helicity modulus, which needs no fit and is the quietest.",
    ResultsVersion = 1,
    Method = "The superfluid density is the helicity modulus: the response to a twist of the phase across the box.",
    Gives = "f_s rho_s_lambda2"
)]
internal sealed class Helicity : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var input = inputs.FirstOrDefault(candidate => candidate.Result.Find(Quantities.TwistResponse) is not null)
            ?? throw new NotApplicableException(
                "it needs 'twist-response' or 'currents' of the lattice model in 'of'. A sharp cutoff has no "
                    + "helicity modulus; use 'stiffness' there"
            );
        var gas = GasScales.Require(input);
        var density = input.Result.Find(Quantities.TwistResponse)!.Estimate;
        var result = new StepResult();
        result.Add(Quantities.SuperfluidFraction, density / gas.Density);
        result.Add(Quantities.SuperfluidPhaseSpaceDensity, density * (2 * Math.PI / gas.Temperature));
        if (input.Gas is { HasTime: true } && input.Method<IIntegrator>() is { Kind: IntegratorKind.Conservative })
        {
            result.Notes.Add("In real time the total momentum changes slowly, so hmc gives a much smaller error.");
        }

        return result;
    }
}
