namespace CField.Numerics;

/// <summary>
/// What the terms that depend on the density alone do to a smooth density at t = 0, for Hartree-Fock theory and for
/// first guesses. All is in working units, and points count row after row.
/// </summary>
/// <param name="terms">The terms.</param>
/// <param name="points">Where the densities are given.</param>
public sealed class TermMeanField(IReadOnlyList<EquationTerm> terms, PotentialPoints points)
{
    // The relative step of a finite difference in n.
    private const double Nudge = 1e-2;

    private readonly DensityTerms local = new(terms, points);

    /// <summary>U = δE/δn of the terms that are no pair terms. At n = 0 it is an external potential.</summary>
    public double[] Potential(double[] density)
    {
        var potential = new double[density.Length];
        local.Evaluate(density, time: 0, potential, withEnergy: true);
        return potential;
    }

    /// <summary>
    /// The mean field w = ∂(n·U)/∂n that a fast atom feels from those terms, and ∂w/∂n, which is the mean field of one
    /// such atom on the c-field. For a contact interaction they are 2g·n and 2g.
    /// </summary>
    public (double[] Felt, double[] Slope) OnFastAtoms(double[] density)
    {
        var (felt, slope) = (new double[density.Length], new double[density.Length]);
        if (local.IsEmpty)
        {
            return (felt, slope);
        }

        var positive = Array.ConvertAll(density, n => Math.Max(n, 1e-6));
        double[] Scaled(double factor) => Potential(Array.ConvertAll(positive, n => factor * n));
        var (below, at, above) = (Scaled(1 - Nudge), Scaled(1), Scaled(1 + Nudge));
        for (var i = 0; i < felt.Length; i++)
        {
            var (lower, upper) = ((1 - Nudge) * below[i], (1 + Nudge) * above[i]);
            felt[i] = (upper - lower) / (2 * Nudge);
            slope[i] = (upper - 2 * at[i] + lower) / (Nudge * Nudge * positive[i]);
        }

        return (felt, slope);
    }

    /// <summary>Φ = U ∗ n of a problem's pair terms, for a density at its sites that may be negative.</summary>
    public static double[] OfPairs(Dynamics dynamics, double[] density)
    {
        PairTerm[] pairs = [.. dynamics.Terms.OfType<PairTerm>()];
        if (pairs.Length == 0)
        {
            return new double[density.Length];
        }

        using var term = new CubicTerm<double>(dynamics with { Trap = null, Terms = pairs });
        double[] OfPart(int sign) =>
            term.Kernel.Terms!.PairPotential(Array.ConvertAll(density, n => Math.Max(sign * n, 0)), time: 0);
        return [.. OfPart(+1).Zip(OfPart(-1), (positive, negative) => positive - negative)];
    }
}
