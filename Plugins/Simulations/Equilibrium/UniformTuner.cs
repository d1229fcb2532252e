using MathNet.Numerics.RootFinding;

namespace CField.Simulations;

/// <summary>
/// Finds the μ_C at which a uniform gas has a given density or chemical potential. It adjusts a nominal density u,
/// which a mean-field model turns into μ_C. The real density then follows u nearly one to one, from the classical gas
/// to the condensate, and u carries over from a small box to a large one.
/// </summary>
internal sealed class UniformTuner
{
    private const double LargestFactor = 1.5;

    // Fewer updates give a variance of N_C that is rougher than the model's.
    private const int UpdatesForSlope = 100;

    private readonly double temperature;
    private readonly double coupling;
    private readonly Func<double, double, double> iRegion;

    public UniformTuner(ModeBasis basis, double temperature, double coupling, IIRegionModel model)
    {
        (Basis, this.temperature, this.coupling) = (basis, temperature, coupling);
        if (basis.Cutoff is { } cutoff)
        {
            iRegion = (mu, density) => model.Density(new(temperature, mu, density, coupling, cutoff));
        }
        else
        {
            var modes = new IRegionModes((ILocalIRegionModel)model, basis, temperature);
            iRegion = (mu, density) => modes.Density(2 * coupling * density - mu);
        }
    }

    public ModeBasis Basis { get; }

    /// <summary>n_I beside a c-field of this μ_C and n_C.</summary>
    public double IRegionDensity(double chemicalPotential, double density) => iRegion(chemicalPotential, density);

    /// <summary>The model's gas at a nominal density. For an ideal gas it is exact.</summary>
    public MeanFieldState Model(double nominal)
    {
        var gap = IdealGap(nominal) + RoughEquationOfState.OrderedGap(temperature, coupling, nominal);
        var cField = nominal - iRegion(-gap, 0);
        var reservoir = new Reservoir(temperature, 2 * coupling * cField - gap);
        return new(reservoir, cField, gap, TotalMu: 2 * coupling * nominal - gap);
    }

    /// <summary>The nominal density at which the model has this μ.</summary>
    public double NominalAt(double chemicalPotential, double guess)
    {
        double Mismatch(double log) =>
            Math.Asinh((Model(guess * Math.Exp(log)).TotalMu - chemicalPotential) / temperature);
        double low = -0.2;
        double high = 0.2;
        return ZeroCrossingBracketing.Expand(Mismatch, ref low, ref high, 1.6, 12)
            ? guess * Math.Exp(Brent.FindRoot(Mismatch, low, high, 1e-10))
            : throw NoSolution();
    }

    /// <summary>A better u for a wanted density, from a round at this one.</summary>
    public double TowardDensity(double wanted, double nominal, RoundMeans measured, int updates)
    {
        var model = Model(nominal);
        var beside = Model(1.001 * nominal);
        var cField = measured.Atoms / Basis.Box.Area;
        var mismatch = cField + iRegion(model.Reservoir.ChemicalPotential, cField) - wanted;

        // ∂n/∂u is the real gas's compressibility over the model's.
        var muStep = beside.Reservoir.ChemicalPotential - model.Reservoir.ChemicalPotential;
        var compressibility = measured.AtomVariance / (temperature * Basis.Box.Area);
        var ratio = compressibility * muStep / (beside.CFieldDensity - model.CFieldDensity);
        var slope = updates >= UpdatesForSlope ? Math.Clamp(ratio, 0.6, 1.7) : 1;
        return Limited(nominal, nominal - mismatch / slope);
    }

    /// <summary>A better u for a wanted μ = μ_C + 2g·n_I, from a round at this one.</summary>
    public double TowardChemicalPotential(double wanted, double nominal, RoundMeans measured)
    {
        var model = Model(nominal);
        var mu = model.Reservoir.ChemicalPotential;
        var mismatch = mu + 2 * coupling * iRegion(mu, measured.Atoms / Basis.Box.Area) - wanted;
        return Limited(nominal, double.IsFinite(mismatch) ? NominalAt(model.TotalMu - mismatch, nominal) : double.NaN);
    }

    /// <summary>
    /// A condensate with Hartree-Fock noise. Heating it makes the vortices that equilibrium needs, where cooling would
    /// leave some over.
    /// </summary>
    public ModeField OrderedField(double nominal, Random random)
    {
        var model = Model(nominal);
        Complex Noise(double epsilon) =>
            Math.Sqrt(temperature / (2 * (epsilon + model.Gap))) * random.NextGaussianPair();

        var field = new ModeField(Basis, Array.ConvertAll(Basis.Energies.ToArray(), Noise));
        field.Amplitudes[Basis.Zero] += Math.Sqrt(Math.Max(0, model.CFieldDensity * Basis.Box.Area - field.Norm()));
        return field;
    }

    private static double Limited(double nominal, double next) =>
        double.IsFinite(next) ? Math.Clamp(next, nominal / LargestFactor, nominal * LargestFactor) : throw NoSolution();

    private static StepFailedException NoSolution() =>
        new("the I-region model gives no density for this gas, so the chemical potential cannot be tuned");

    // The root of Σ T/(ε_k + Δ)/area + n_I(Δ) = n, which is no less than about T/N.
    private double IdealGap(double density)
    {
        double Mismatch(double log)
        {
            var gap = temperature * Math.Exp(log);
            double classical = 0;
            foreach (var epsilon in Basis.Energies)
            {
                classical += temperature / (epsilon + gap);
            }

            return Math.Asinh((classical / Basis.Box.Area + iRegion(-gap, 0)) / density - 1);
        }

        var least = Math.Min(0, -Math.Log(density * Basis.Box.Area)) - 2;
        return Brent.TryFindRoot(Mismatch, least, 20, 1e-10, 200, out var root)
            ? temperature * Math.Exp(root)
            : throw NoSolution();
    }
}

/// <summary>A uniform gas in the mean-field model, in working units.</summary>
/// <param name="Reservoir">T and μ_C.</param>
/// <param name="CFieldDensity">n_C.</param>
/// <param name="Gap">Δ = 2g·n − μ.</param>
/// <param name="TotalMu">μ = μ_C + 2g·n_I.</param>
internal sealed record MeanFieldState(Reservoir Reservoir, double CFieldDensity, double Gap, double TotalMu);
