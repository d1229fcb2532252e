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

    // The excited axial levels hardly move the lowest, so a few exchanges settle them.
    private const int AxialExchanges = 4;

    private readonly double temperature;
    private readonly UniformHartreeFock iRegion;
    private readonly AxialLevels? axial;

    public UniformTuner(ModeBasis basis, Gas gas, IIRegionModel model, AxialLevels? axial)
    {
        (Basis, temperature, this.axial) = (basis, gas.Temperature!.Value, axial);
        iRegion = new(model, gas.In(basis));
    }

    public ModeBasis Basis { get; }

    /// <summary>The atoms beside a c-field of this μ_C and n_C. Their mean field is μ − μ_C.</summary>
    public ThermalAtoms Beside(double chemicalPotential, double cField)
    {
        var (density, meanField) = iRegion.Beside(cField, chemicalPotential);
        var excited = (Density: 0.0, MeanField: 0.0);
        for (var exchange = 0; axial is not null && exchange < AxialExchanges; exchange++)
        {
            excited = axial.At(chemicalPotential + meanField + excited.MeanField, cField + density);
        }

        return new(density, excited.Density, meanField + excited.MeanField);
    }

    /// <summary>The model's gas at a nominal density, that of the lowest axial level. For an ideal gas it is exact.</summary>
    public MeanFieldState Model(double nominal)
    {
        var interactions = iRegion.Interactions;
        var stiffness = Math.Max(0, interactions.Stiffness(nominal));
        var gap = IdealGap(nominal) + RoughEquationOfState.OrderedGap(temperature, stiffness, nominal);
        var cField = nominal - iRegion.AtGap(gap);
        var reservoir = new Reservoir(temperature, interactions.MeanField(cField) - gap);
        return new(reservoir, cField, gap, TotalMu: interactions.MeanField(nominal) - gap);
    }

    /// <summary>The nominal density at which the model has this density in all axial levels.</summary>
    public double InLowestLevel(double density)
    {
        double Excess(double nominal) => nominal + axial!.At(Model(nominal).TotalMu, nominal).Density - density;
        return axial is null ? density : Brent.FindRoot(Excess, density / 50, density, 1e-6 * density);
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
        var thermal = Beside(model.Reservoir.ChemicalPotential, cField);
        var mismatch = cField + thermal.IRegion + thermal.Axial - wanted;

        // ∂n/∂u is the real gas's compressibility over the model's.
        var muStep = beside.Reservoir.ChemicalPotential - model.Reservoir.ChemicalPotential;
        var compressibility = measured.AtomVariance / (temperature * Basis.Box.Area);
        var ratio = compressibility * muStep / (beside.CFieldDensity - model.CFieldDensity);
        var slope = updates >= UpdatesForSlope ? Math.Clamp(ratio, 0.6, 1.7) : 1;
        var ofAxial = axial is null
            ? 0
            : (axial.At(beside.TotalMu, 1.001 * nominal).Density - axial.At(model.TotalMu, nominal).Density)
                / (0.001 * nominal);
        return Limited(nominal, nominal - mismatch / (slope + ofAxial));
    }

    /// <summary>A better u for a wanted μ = μ_C + 2g·n_I, from a round at this one.</summary>
    public double TowardChemicalPotential(double wanted, double nominal, RoundMeans measured)
    {
        var model = Model(nominal);
        var mu = model.Reservoir.ChemicalPotential;
        var mismatch = mu + Beside(mu, measured.Atoms / Basis.Box.Area).MeanField - wanted;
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

            return Math.Asinh((classical / Basis.Box.Area + iRegion.AtGap(gap)) / density - 1);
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
