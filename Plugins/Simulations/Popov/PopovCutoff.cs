using MathNet.Numerics.RootFinding;

namespace CField.Simulations;

[Plugin(
    "popov",
    "The paper's cutoff: the last mode that holds 5 atoms in Popov theory. It works only well below the transition.",
    ResultsVersion = 1,
    Method = "The cutoff is the last mode that holds 5 atoms in Popov theory.",
    Reference = "C. J. Foster, P. B. Blakie and M. J. Davis, Phys. Rev. A 81, 023623 (2010)"
)]
internal sealed class PopovCutoff(PopovCutoff.Options options) : ICutoffRule
{
    public double Guess(EquilibriumTarget target)
    {
        var gas = PopovGas.Solve(target, "cutoffRule", "Use \"cutoffRule\": \"measured-occupation\", or give 'cutoff'");
        double Excess(double logEnergy) => Math.Atan(gas.Occupation(Math.Exp(logEnergy)) - options.Occupation);

        var energyAtCutoff = Math.Exp(Bisection.FindRoot(Excess, -40, 40, accuracy: 1e-12, maxIterations: 200));
        return Math.Sqrt(2 * energyAtCutoff);
    }

    public double Choose(EquilibriumTarget target, Action checkpoint) =>
        Math.Sqrt(2 * ModeBasis.Circle(target.Box, Guess(target)).Energies.ToArray().Max());

    internal sealed record Options
    {
        [Option("The least mean number of atoms in a mode of the c-field.", Min = 0.5, Max = 100)]
        public double Occupation { get; init; } = 5;
    }
}
