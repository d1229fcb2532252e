using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>What a sample's own equation says of it, in working units. All observables share the answers.</summary>
public static class EquationViews
{
    // Planning a term's transforms costs more than using them, so idle plans wait here while the term lives.
    private static readonly ConditionalWeakTable<EquationTerm, ConcurrentBag<CubicTerm<double>>> Plans = [];

    /// <summary>The energy of each of <see cref="Gas.Terms"/> in the c-field. That of a loss is zero.</summary>
    public static double[] TermEnergies(this Sample sample) => [.. Applied(sample).Select(term => term.Energy)];

    /// <summary>
    /// Each mode's Re(c_k*·∂E/∂c_k*), for the interactions: g and the terms. Their sum over the modes is what the
    /// interactions add to N·μ.
    /// </summary>
    public static double[] InteractionWork(this Sample sample) => sample.Shared(nameof(InteractionWork), () =>
        {
            var field = sample.Spectrum();
            var coupling = sample.Gas.Coupling ?? throw new NotApplicableException("it needs the coupling g");
            var cubic = sample.Field().Map(psi => FieldEnergy.Dot(psi, psi) * psi).ToModes(field.Basis).Amplitudes;
            var terms = Applied(sample);
            double OfMode(Complex c, int mode) =>
                coupling * FieldEnergy.Dot(c, cubic[mode]) + terms.Sum(term => FieldEnergy.Dot(c, term.Force[mode]));
            return field.Amplitudes.Select(OfMode).ToArray();
        });

    private static (double Energy, Complex[] Force)[] Applied(Sample sample) =>
        sample.Shared(typeof(EquationViews), () => sample.Gas.Terms.Select(term => Apply(term, sample)).ToArray());

    private static (double Energy, Complex[] Force) Apply(EquationTerm term, Sample sample)
    {
        var field = sample.Spectrum();
        var idle = Plans.GetOrCreateValue(term);
        if (!idle.TryTake(out var plan) || (plan.Basis.Box, plan.Basis.Sites) != (field.Basis.Box, field.Basis.Sites))
        {
            var (columns, rows) = (sample.Field().Columns, sample.Field().Rows);
            var basis = field.Basis.IsLattice ? field.Basis : ModeBasis.Lattice(field.Basis.Box, columns, rows);
            plan = new(new Dynamics(basis, 0) { Units = sample.Gas.Units, Terms = [term] });
        }

        var (packed, force) = (new double[plan.Length], new double[plan.Length]);
        var amplitudes = new Complex[field.Basis.Count];
        plan.Pack(field.Amplitudes, packed);
        var energy = plan.ApplyTerms(packed, force, sample.Gas.Stationary ? 0 : sample.Time ?? 0).Energy;
        plan.Unpack(force, amplitudes);
        idle.Add(plan);
        return (energy, amplitudes);
    }
}
