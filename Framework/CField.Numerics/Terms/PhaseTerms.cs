using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Every <see cref="FieldTerm"/> that depends on the phase, and so is no potential. All is in working units, and sites
/// count row after row.
/// </summary>
internal sealed class PhaseTerms
{
    private const int PowerIterations = 4;

    private readonly Units units;
    private readonly List<(FieldTerm Term, FieldForce Evaluate)> parts;
    private readonly Complex[] own;
    private readonly Complex[] trial;
    private readonly Complex[] slope;
    private readonly Complex[] change;

    public PhaseTerms(IEnumerable<EquationTerm> terms, PotentialPoints sites)
    {
        units = sites.Units;
        parts = [.. terms.Where(Takes).Cast<FieldTerm>().Select(term => (term, term.OnGrid(sites)))];
        var count = sites.X.Length * sites.Y.Length;
        (own, trial, slope, change) = (new Complex[count], new Complex[count], new Complex[count], new Complex[count]);
    }

    public static bool Takes(EquationTerm term) => term is FieldTerm && !DensityTerms.Takes(term);

    /// <summary>Writes F = δE/δψ*, and returns E.</summary>
    public double Force(Complex[] psi, double time, Complex[] force)
    {
        var (milliseconds, total) = (time * units.Millisecond, 0.0);
        Array.Clear(force);
        foreach (var (term, evaluate) in parts)
        {
            var weight = (term.WeightAt?.Invoke(milliseconds) ?? 1) / units.Nanokelvin;
            total += weight * evaluate(psi, milliseconds, own);
            Add(force, force, weight, own);
        }

        return total;
    }

    /// <summary>One classical Runge-Kutta step of dψ/dt = −(i + γ)·F, in place, with F at a fixed time.</summary>
    public void Advance(Complex[] psi, double time, double span, double gamma)
    {
        var step = -new Complex(gamma, 1) * span;
        psi.CopyTo(trial, 0);
        Array.Clear(change);
        foreach (var (weight, next) in (ReadOnlySpan<(double, double)>)[(1, 0.5), (2, 0.5), (2, 1), (1, 0)])
        {
            Force(trial, time, slope);
            Add(change, change, step * weight / 6, slope);
            Add(trial, psi, step * next, slope);
        }

        Add(psi, psi, 1, change);
    }

    /// <summary>About the greatest |δF|/|δψ| near a field, by a few rounds of the power method.</summary>
    public double FastestFrequency(Complex[] psi, double time, Complex[] force)
    {
        var nudge = 1e-5 * Size(psi);
        var frequency = 0.0;
        new RandomStream(0, "power method").FillWithGaussianPairs(change);
        for (var round = 0; round < PowerIterations && Size(change) > 0 && nudge > 0; round++)
        {
            Add(trial, psi, nudge / Size(change), change);
            Force(trial, time, slope);
            Add(change, slope, -1, force);
            frequency = Size(change) / nudge;
        }

        return frequency;
    }

    private static double Size(Complex[] values) => Math.Sqrt(values.Sum(value => FieldEnergy.Dot(value, value)));

    // target = a + factor·b.
    private static void Add(Complex[] target, Complex[] a, Complex factor, Complex[] b)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[i] = a[i] + factor * b[i];
        }
    }
}
