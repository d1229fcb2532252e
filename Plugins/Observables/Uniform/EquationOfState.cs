namespace CField.Observables;

/// <summary>
/// The thermodynamics of a uniform gas, c-field and I-region together, in working units. A 2D gas with a contact
/// interaction has no scale of its own, so its pressure equals its energy density, and T·s = 2P − μ·n.
/// </summary>
internal sealed class EquationOfState
{
    private const string QuietDensity = "quiet_density";
    private const string Excess = "excess";
    private const string SquaredExcess = "squared_excess";
    private const string KnownVariance = "known_variance";
    private const string Kinetic = "kinetic";

    // The relative change of the field in a finite difference.
    private const double Nudge = 1e-6;

    public EquationOfState(Averages averages, StepInput source)
    {
        var iRegion = UniformIRegion.Of(source) ?? throw new NotApplicableException("it needs an 'equilibrium' step");
        var (gas, cField) = (source.Gas!, averages[QuietDensity]);
        Temperature = iRegion.State.Temperature;
        Density = cField + cField.Map(density => iRegion.Beside(density).Density);
        Mu = iRegion.State.ChemicalPotential + cField.Map(density => iRegion.Beside(density).MeanField);

        // T·∂n_C/∂μ_C = area·var(n_C).
        var variance = averages[SquaredExcess] - averages[Excess] * averages[Excess] + averages[KnownVariance];
        Compressibility = source.Method<IIntegrator>() is { Kind: not IntegratorKind.Conservative }
            ? (variance * gas.Box.Area / Temperature).Map(iRegion.Susceptibility())
            : Estimate.None("the atom number must fluctuate, as it does with hmc or spgpe");

        // Equipartition turns 2E − μ·N into modes·T + K_C + 2K_I + Δ·N_I, where only K_C has any noise.
        var entropy =
            gas.Terms is [var term, ..]
                ? Estimate.None($"they follow from scale invariance, which the term '{term.Name}' breaks")
            : iRegion.Modes is not { } modes
                ? Estimate.None("the energy of the atoms above a cutoff is known only in the lattice model")
            : Estimate.Derive([cField, averages[Kinetic]], means =>
            {
                var gap = 2 * iRegion.State.Coupling * means[0] - iRegion.State.ChemicalPotential;
                var sites = gas.Lattice!.Value.Columns * gas.Lattice.Value.Rows / gas.Box.Area;
                return sites + (means[1] + 2 * modes.KineticEnergy(gap) + gap * modes.Density(gap)) / Temperature;
            });

        // c_V = (2P/n − n/(∂n/∂μ))/T for each atom.
        var capacity = (Temperature * entropy + Mu * Density - Density * Density / Compressibility) / Temperature;
        var cold = ColdGas.Of(gas);
        Entropy = (cold?.Entropy(entropy) ?? entropy) / Density;
        HeatCapacity = (cold?.HeatCapacity(capacity) ?? capacity) / Density;
    }

    public double Temperature { get; }

    /// <summary>n of the lowest axial level.</summary>
    public Estimate Density { get; }

    public Estimate Mu { get; }

    /// <summary>∂n/∂μ.</summary>
    public Estimate Compressibility { get; }

    /// <summary>s for each atom.</summary>
    public Estimate Entropy { get; }

    /// <summary>c_V for each atom.</summary>
    public Estimate HeatCapacity { get; }

    public Estimate Pressure => Density * (Temperature * Entropy + Mu) / 2;

    public static void Measure(Sample sample, Measurements into)
    {
        var (gas, field) = (sample.Gas, sample.Spectrum());
        if (gas is not { CFieldDensity: { } mean, ChemicalPotential: { } mu, Temperature: { } t })
        {
            throw new NotApplicableException("it needs an 'equilibrium' step");
        }

        if (gas.PartnerField is not null)
        {
            throw new NotApplicableException(
                "other components act on this one, so it has no equation of state of its own"
            );
        }

        // n_C less its mean, so that its variance is not lost in round-off.
        var (occupations, area) = (sample.Occupations(), gas.Box.Area);
        var gap = LowNoiseOccupations.Gap(gas);
        var density = occupations.Sum() / area;
        into.Add(QuietDensity, density);
        into.Add(Excess, density - mean);
        into.Add(SquaredExcess, Math.Pow(density - mean, 2));
        into.Add(KnownVariance, gap is null ? 0 : VarianceOfNoise(sample, gap.Value) / (area * area));

        // Without quiet occupations, K = modes·T + μ_C·N_C − 2U has less noise than its own sum.
        var kinetic = gap is null
            ? field.Basis.Count * t + mu * field.Norm() - sample.InteractionWork().Sum()
            : occupations.Select((n, mode) => n * field.Basis.Energies[mode]).Sum();
        into.Add(Kinetic, kinetic / area);
    }

    public static void Doubt(Gas gas, StepResult result)
    {
        if (gas.AxialDensity > 0)
        {
            result.Warnings.Add(
                FormattableString.Invariant(
                    $"This describes the lowest axial level alone, without the {100 * gas.AxialDensity / gas.Density:F0}% of the atoms in the others."
                )
            );
        }
    }

    // The quiet Ñ is N less G = Σ (Re c_k*·F_k − T)/(ε_k + Δ), and equipartition gives Cov(G, X) = T·⟨D·X⟩, with
    // D = Σ Re c_k*·∂/∂c_k*/(ε_k + Δ). So var(N) = var(Ñ) + T·⟨D·N + D·Ñ⟩, and the last two are plain means.
    private static double VarianceOfNoise(Sample sample, double gap)
    {
        var (field, occupations) = (sample.Spectrum(), sample.Occupations());
        var weights = Array.ConvertAll(field.Basis.Energies.ToArray(), epsilon => gap / (epsilon + gap));
        var moved = field with
        {
            Amplitudes = [.. field.Amplitudes.Select((c, mode) => c * (1 + Nudge * weights[mode]))],
        };
        var change =
            new Sample(sample.Gas, sample.Index) { Modes = moved }
                .Occupations()
                .Sum() - occupations.Sum();
        return sample.Gas.Temperature!.Value
            / gap
            * (occupations.Zip(weights, (n, weight) => n * weight).Sum() + change / (2 * Nudge));
    }
}
