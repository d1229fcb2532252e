using MathNet.Numerics.RootFinding;

namespace CField.Simulations;

/// <summary>
/// Finds the μ_C at which n_C + n_I is the target, by Newton's method in the nominal density u:
///     μ_C = g·u − Δ(u),
/// where Δ is the gap of a classical ideal gas of density u on the same modes. n_C is nearly proportional to u at any
/// coupling, and u carries over from box to box.
/// </summary>
internal sealed class DensityTuner(EquilibriumTarget target, ModeBasis basis)
{
    private const double LargestFactor = 1.5;
    private const double Increment = 1e-4;

    public Reservoir Reservoir(double nominal) =>
        new(target.Temperature, target.Coupling * nominal - IdealGap(nominal));

    /// <summary>The u that would be right if n_C were u, as it is in an ideal gas.</summary>
    public double FirstGuess()
    {
        double Nominal(double log) => target.Density * Math.Exp(log);
        double Mismatch(double log) => DensityMismatch(Reservoir(Nominal(log)), Nominal(log));

        return Brent.TryFindRoot(Mismatch, -12, 6, 1e-9, 200, out var root) ? Nominal(root) : target.Density;
    }

    /// <summary>A better u, from what was measured at this one.</summary>
    public double Improve(double nominal, ThermalProbe measured)
    {
        var here = Reservoir(nominal);
        var beside = Reservoir(nominal * (1 + Increment));
        var density = measured.Density;
        var densityBeside = density + measured.Compressibility * (beside.ChemicalPotential - here.ChemicalPotential);
        var mismatch = DensityMismatch(here, density);
        var change = DensityMismatch(beside, densityBeside) - mismatch;
        if (!double.IsFinite(mismatch / change))
        {
            throw new StepFailedException(
                "the I-region model gives no density for this gas, so the chemical potential cannot be tuned; "
                    + "try a higher 'cutoff'"
            );
        }

        var newtonFactor = 1 - Increment * mismatch / change;
        return nominal * Math.Clamp(newtonFactor, 1 / LargestFactor, LargestFactor);
    }

    /// <summary>
    /// A condensate with weak noise. Heating it makes the vortices that equilibrium needs, where cooling would leave
    /// some over.
    /// </summary>
    public ModeField OrderedField(double nominal, Random random)
    {
        var stiffness = 2 * target.Coupling * nominal + IdealGap(nominal);
        Complex Noise(double epsilon) =>
            Math.Sqrt(target.Temperature / (2 * (epsilon + stiffness))) * random.NextGaussianPair();
        var field = new ModeField(basis, Array.ConvertAll(basis.Energies.ToArray(), Noise));
        var condensed = Math.Min(nominal, target.Density) * basis.Box.Area - field.Norm();
        field.Amplitudes[basis.Zero] += Math.Sqrt(Math.Max(0, condensed));
        return field;
    }

    // n_C + n_I − n.
    private double DensityMismatch(Reservoir reservoir, double density) =>
        density + target.IRegionDensity(basis, reservoir, density) - target.Density;

    // Σ T/(ε_k + Δ) = N has its root between T/N and modes·T/N.
    private double IdealGap(double density)
    {
        var least = target.Temperature / (density * basis.Box.Area);
        var highest = Math.Log(basis.Count) + 1;
        var logGap = Brent.FindRoot(log => Math.Log(Share(least * Math.Exp(log))), -1, highest, 1e-11);
        return least * Math.Exp(logGap);

        double Share(double gap)
        {
            double sum = 0;
            foreach (var epsilon in basis.Energies)
            {
                sum += least / (epsilon + gap);
            }

            return sum;
        }
    }
}
