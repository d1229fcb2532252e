using System.Numerics;
using static System.FormattableString;

namespace CField.Numerics;

/// <summary>
/// The terms that are evaluated from the density at the sites: every <see cref="LocalTerm"/>, and any
/// <see cref="FieldTerm"/> that does not depend on the phase. Each acts as a potential U = δE/δn. All is in working
/// units, and sites count row after row.
/// </summary>
internal sealed class DensityTerms
{
    // Formulas such as n·ln(n) have a limit at n = 0, and no value.
    private const double LeastDensity = 1e-30;

    private readonly PotentialPoints sites;
    private readonly double cell;
    private readonly List<(EquationTerm Term, LocalEnergy Evaluate)> parts = [];
    private readonly double[] positive;
    private readonly double[] ownPotential;
    private readonly double[] ownEnergy;

    public DensityTerms(IEnumerable<EquationTerm> terms, PotentialPoints sites)
    {
        this.sites = sites;
        cell = (sites.X[1] - sites.X[0]) * (sites.Y[1] - sites.Y[0]);
        var count = sites.X.Length * sites.Y.Length;
        foreach (var term in terms.Where(Takes))
        {
            parts.Add((term, term is LocalTerm local ? local.OnGrid(sites) : OfDensity((FieldTerm)term, count)));
        }

        (positive, ownPotential, ownEnergy) = (new double[count], new double[count], new double[count]);
    }

    public bool IsEmpty => parts.Count == 0;

    public static bool Takes(EquationTerm term) =>
        term is LocalTerm || (term is FieldTerm && !term.Breaks.HasFlag(Symmetries.Galilean));

    /// <summary>Writes U at every site. It returns E if that is asked for, and else 0.</summary>
    /// <exception cref="StepFailedException">With the energy: a term has no value at a finite density.</exception>
    public double Evaluate(ReadOnlySpan<double> density, double time, Span<double> potential, bool withEnergy)
    {
        for (var i = 0; i < positive.Length; i++)
        {
            positive[i] = density[i] + LeastDensity;
        }

        var (milliseconds, total) = (time * sites.Units.Millisecond, 0.0);
        potential.Clear();
        foreach (var (term, evaluate) in parts)
        {
            var weight = (term.WeightAt?.Invoke(milliseconds) ?? 1) / sites.Units.Nanokelvin;
            evaluate(positive, milliseconds, ownPotential, withEnergy ? ownEnergy : []);
            for (var i = 0; i < ownPotential.Length; i++)
            {
                potential[i] += weight * ownPotential[i];
            }

            if (withEnergy)
            {
                RequireValues(term, milliseconds);
                total += weight * cell * ownEnergy.Sum();
            }
        }

        return total;
    }

    // Such a term is the same for ψ = √n, whose force is U·√n. Its energy is spread evenly over the sites.
    private LocalEnergy OfDensity(FieldTerm term, int count)
    {
        var evaluate = term.OnGrid(sites);
        var (psi, force) = (new Complex[count], new Complex[count]);
        return (density, time, potential, energy) =>
        {
            for (var i = 0; i < count; i++)
            {
                psi[i] = Math.Sqrt(density[i]);
            }

            energy.Fill(evaluate(psi, time, force) / (count * cell));
            for (var i = 0; i < count; i++)
            {
                potential[i] = force[i].Real / psi[i].Real;
            }
        };
    }

    // A density past all bounds comes from an unstable trial, which the caller rejects.
    private void RequireValues(EquationTerm term, double milliseconds)
    {
        const double AbsurdDensity = 1e6;
        for (var i = 0; i < positive.Length; i++)
        {
            if (!double.IsFinite(ownPotential[i] + ownEnergy[i]) && Array.TrueForAll(positive, n => n < AbsurdDensity))
            {
                var (row, column) = Math.DivRem(i, sites.X.Length);
                throw new StepFailedException(
                    Invariant($"the term '{term.Name}' has no finite value at n = {positive[i]:G4} /um^2, ")
                        + Invariant($"x = {sites.X[column]:G4} um, y = {sites.Y[row]:G4} um, t = {milliseconds:G4} ms")
                );
            }

            if (!(positive[i] < AbsurdDensity))
            {
                return;
            }
        }
    }
}
