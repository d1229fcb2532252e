using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// c_k → c_k + η_k, with independent complex Gaussians of ⟨|η_k|²⟩ = ½: a coherent state's Wigner function.
/// </summary>
[Plugin(
    "vacuum-noise",
    "Adds half an atom of noise to each mode, for the truncated Wigner method. Densities and occupations subtract it.",
    ResultsVersion = 1,
    UsesSeed = true,
    Method = "Quantum fluctuations were sampled in the truncated Wigner approximation, with half an atom in each mode.",
    Reference = "A. Sinatra, C. Lobo and Y. Castin, J. Phys. B 35, 3599 (2002)"
)]
internal sealed class VacuumNoise(ActionOptions options) : IAction
{
    private const double Occupation = 0.5;

    // The method needs many more atoms than modes.
    private const double GreatestShare = 0.25;

    public string? Component => options.Component;

    public IReadOnlyList<string> Check(Gas gas)
    {
        if (gas.VacuumOccupation > 0)
        {
            throw new InputException("the vacuum noise has been added already, and there is only one vacuum", "do");
        }

        List<string> warnings = [];
        if (gas.Temperature > 0)
        {
            warnings.Add("a thermal classical field has its fluctuations already, so vacuum noise heats it.");
        }

        var modes = gas.Lattice is var (columns, rows) ? columns * rows : Limits.ModeCount(gas.Box, gas.Cutoff ?? 0);
        if (Occupation * modes / (gas.CFieldDensity * gas.Box.Area) is > GreatestShare and var share)
        {
            warnings.Add(
                Invariant($"the noise amounts to {100 * share:F0}% of the atoms, and will soon heat the gas. ")
                    + "Trust only early times, or give the source fewer modes."
            );
        }

        return warnings;
    }

    public ModeField Apply(ModeField field, Gas gas, Random random) =>
        field with
        {
            Amplitudes = Array.ConvertAll(field.Amplitudes, c =>
                c + Math.Sqrt(Occupation / 2) * random.NextGaussianPair()
            ),
        };

    public Gas After(Gas gas) => gas with { VacuumOccupation = Occupation };
}
