using MathNet.Numerics;
using MathNet.Numerics.Integration;
using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// The Hartree-Fock-Bogoliubov-Popov gas of Foster, Blakie and Davis, PRA 81, 023623, appendix A:
///     E_k² = ε_k·(ε_k + 2g·n_0),
///     n_k = (u_k² + v_k²)·N_B(E_k) + v_k²,
///     N_0 + Σ n_k = N, over every mode of the box.
/// </summary>
/// <param name="Target">The gas.</param>
/// <param name="Condensate">N_0.</param>
internal sealed record PopovGas(EquilibriumTarget Target, double Condensate)
{
    private const int MostIterations = 2000;

    // The sum over modes hands over to an integral at Middle·Width, smoothly. Width is in units of the lattice's wider
    // spacing.
    private const double Width = 1.5;
    private const double Middle = 5;

    private static readonly GaussLegendreRule Rule = new(0, 1, 24);

    /// <summary>The solution with the largest condensate.</summary>
    /// <exception cref="InputException">
    /// The condensed branch has ended. The message ends with <paramref name="remedy"/>.
    /// </exception>
    public static PopovGas Solve(EquilibriumTarget target, string option, string remedy)
    {
        // A smaller condensate has more thermal atoms, so iterating from N_0 = N falls steadily to the largest root.
        var total = target.Density * target.Box.Area;
        var shells = Shells(target.Box);
        var gas = new PopovGas(target, total);
        for (var iteration = 0; iteration < MostIterations && gas.Condensate > 0; iteration++)
        {
            var next = total - shells.Sum(shell => shell.Modes * gas.Occupation(shell.Energy));
            if (Math.Abs(next - gas.Condensate) < 1e-10 * total)
            {
                return gas;
            }

            gas = gas with { Condensate = next };
        }

        var nanokelvin = target.Temperature * target.Units.Nanokelvin;
        throw new InputException(
            Invariant($"the Popov theory has no condensed solution at {nanokelvin:G4} nK in this box: ")
                + $"its branch ends below the transition. {remedy}",
            option
        );
    }

    /// <summary>n_k of a mode with k ≠ 0.</summary>
    public double Occupation(double epsilon)
    {
        var (_, thermal, depletion) = Quasiparticle(epsilon);
        return (1 + 2 * depletion) * thermal + depletion;
    }

    /// <summary>N_C, and E_C = g·(N_C² + N_1²)/(2·area) + Σ E_k·(N_B − v_k²), where N_1 = N_C − N_0.</summary>
    public (double Number, double Energy) Inside(ModeBasis basis)
    {
        double excited = 0;
        double excitation = 0;
        foreach (var epsilon in basis.Energies.ToArray().Where(epsilon => epsilon > 0))
        {
            var (energy, thermal, depletion) = Quasiparticle(epsilon);
            excited += Occupation(epsilon);
            excitation += energy * (thermal - depletion);
        }

        var number = Condensate + excited;
        var interaction = Target.Coupling * (number * number + excited * excited) / (2 * basis.Box.Area);
        return (number, interaction + excitation);
    }

    // Energies and weights whose sum stands for one over all k ≠ 0, in a time that does not grow with the box.
    private static List<(double Energy, double Modes)> Shells(Box box)
    {
        var width = Width * Limits.LeastCutoff(box);
        double Inner(double k) => SpecialFunctions.Erfc(k / width - Middle) / 2;
        var lattice = ModeBasis.Circle(box, 2 * Middle * width).Energies.ToArray().Where(epsilon => epsilon > 0);
        var shells = lattice
            .GroupBy(epsilon => epsilon)
            .Select(shell => (shell.Key, shell.Count() * Inner(Math.Sqrt(2 * shell.Key))))
            .ToList();
        for (var start = width / 2; start < 1e6 * width; start *= 3)
        {
            for (var node = 0; node < Rule.Order; node++)
            {
                var k = start * (1 + 2 * Rule.GetAbscissa(node));
                var modes = (1 - Inner(k)) * box.Area / (2 * Math.PI) * k * 2 * start * Rule.GetWeight(node);
                shells.Add((k * k / 2, modes));
            }
        }

        return shells;
    }

    // E_k, N_B(E_k) and v_k².
    private (double Energy, double Thermal, double Depletion) Quasiparticle(double epsilon)
    {
        var meanField = Target.Coupling * Condensate / Target.Box.Area;
        var energy = Math.Sqrt(epsilon * (epsilon + 2 * meanField));
        var thermal = 1 / (Math.Exp(energy / Target.Temperature) - 1);
        var depletion = meanField * meanField / (2 * energy * (epsilon + meanField + energy));
        return (energy, thermal, depletion);
    }
}
