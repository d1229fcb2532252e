using MathNet.Numerics.RootFinding;

namespace CField.Simulations;

/// <summary>
/// A field far from equilibrium with given N_C and E_C, as in appendix A of the paper. The uniform field is mixed with
/// one of equal amplitudes and random phases on 0 &lt; k ≤ K′, for the least K′ that has too much energy.
/// </summary>
internal static class RandomField
{
    // On the lowest shell alone a field has mirror symmetries that the PGPE would keep, so K′ takes in at least this
    // many shells.
    private const int FewestShells = 3;

    /// <exception cref="StepFailedException">No such field has this energy.</exception>
    public static ModeField With(ModeBasis basis, double coupling, double number, double energy, Random random)
    {
        using var energies = new FieldEnergy(basis, coupling);
        var epsilons = basis.Energies.ToArray();
        var phases = Array.ConvertAll(epsilons, _ => 2 * Math.PI * random.NextDouble());
        Complex[] Mixed(double top, double share)
        {
            var each = Math.Sqrt(share * number / epsilons.Count(epsilon => epsilon > 0 && epsilon <= top));
            double Size(double epsilon) =>
                epsilon == 0 ? Math.Sqrt((1 - share) * number)
                : epsilon <= top ? each
                : 0;
            return [.. epsilons.Select((epsilon, i) => Complex.FromPolarCoordinates(Size(epsilon), phases[i]))];
        }

        // Rounding joins the modes of one shell, whose energies differ in the last bits.
        var tops = epsilons
            .Where(epsilon => epsilon > 0)
            .Order()
            .Select(epsilon => epsilon * (1 + 1e-9))
            .DistinctBy(epsilon => (float)epsilon)
            .ToList();
        foreach (var top in tops.Skip(Math.Min(FewestShells, tops.Count) - 1))
        {
            double Excess(double share) => energies.Of(Mixed(top, share)) / energy - 1;
            if (Excess(1) > 0)
            {
                return Excess(0) <= 0
                    ? new(basis, Mixed(top, Bisection.FindRoot(Excess, 0, 1, 1e-13)))
                    : throw new StepFailedException(
                        "the energy asked of the random field is below that of the ground state"
                    );
            }
        }

        throw new StepFailedException(
            "the energy asked of the random field is more than the modes inside the cutoff can hold"
        );
    }
}
