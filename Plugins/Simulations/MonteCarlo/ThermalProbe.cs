namespace CField.Simulations;

/// <summary>
/// Measures ⟨N_C⟩, ⟨E_C⟩ and the occupation at the cutoff with little noise. Equipartition gives, for every mode,
///     ⟨Re c_k*·F_k⟩ = T,    F_k = ∂(E_C − μ_C·N_C)/∂c_k*.
/// Weighted sums of Re c_k*·F_k − T thus have mean zero, yet follow most of the noise, so they serve as control
/// variates.
/// </summary>
internal sealed class ThermalProbe : IDisposable
{
    // The places of the measured numbers in Moments. The control variates come last.
    private const int Number = 0;
    private const int Energy = 1;
    private const int Edge = 2;
    private const int SquaredMomentum = 3;
    private const int FirstControl = 4;

    // The occupation at the cutoff is measured on the modes beyond this share of K²/2.
    private const double EdgeShare = 0.8;

    private readonly EquilibriumTarget target;
    private readonly ModeBasis basis;
    private readonly double chemicalPotential;
    private readonly FieldEnergy energy;
    private readonly double[] edge;
    private readonly double[][] weights;

    public ThermalProbe(EquilibriumTarget target, ModeBasis basis, double chemicalPotential, double[]? stored = null)
    {
        (this.target, this.basis, this.chemicalPotential) = (target, basis, chemicalPotential);
        energy = new(basis, target.Coupling);
        var energies = basis.Energies.ToArray();
        var top = energies.Max();
        edge = Array.ConvertAll(energies, epsilon => epsilon > EdgeShare * top ? 1.0 : 0);

        // In an ideal gas the weight 1/(ε_k − μ_C) removes all the noise of N_C.
        double[] Propagator(double share) =>
            Array.ConvertAll(energies, epsilon =>
                1 / (epsilon + Math.Max(-chemicalPotential, 0) + share * target.Coupling * target.Density)
            );
        weights = [Array.ConvertAll(energies, _ => 1.0), energies, edge, Propagator(0.05), Propagator(0.5)];
        Moments = new(FirstControl + weights.Length + 1, stored);
    }

    public Moments Moments { get; }

    /// <summary>n_C.</summary>
    public double Density => Moments.ControlledMean(Number, FirstControl) / basis.Box.Area;

    /// <summary>∂n_C/∂μ_C, from the fluctuations of N_C.</summary>
    public double Compressibility => Moments.Covariance(Number, Number) / (target.Temperature * basis.Box.Area);

    /// <summary>The root mean square of one component of the total momentum.</summary>
    public double Momentum => Math.Sqrt(Moments.Mean(SquaredMomentum));

    /// <summary>T/n_k at k = K: the outer shell's value, carried to the edge with the Hartree-Fock slope.</summary>
    public double EnergyAtCutoff
    {
        get
        {
            var modes = edge.Sum();
            var shellEnergy = edge.Select((inside, i) => inside * basis.Energies[i]).Sum() / modes;
            return target.Temperature * modes / Moments.ControlledMean(Edge, FirstControl)
                + Math.Pow(basis.Cutoff!.Value, 2) / 2
                - shellEnergy;
        }
    }

    /// <summary>⟨N_C⟩ and ⟨E_C⟩ at a nearby chemical potential, by linear response.</summary>
    public (double Number, double Energy) MeansAt(double nearby)
    {
        double Shifted(int index) =>
            Moments.ControlledMean(index, FirstControl)
            + Moments.Covariance(index, Number) * (nearby - chemicalPotential) / target.Temperature;
        return (Shifted(Number), Shifted(Energy));
    }

    public void Add(ModeField field)
    {
        var values = new double[FirstControl + weights.Length + 1];
        values[Energy] = energy.Of(field.Amplitudes);
        var (x, y) = EnergyShell.Momentum(field);
        values[SquaredMomentum] = (x * x + y * y) / 2;
        var cubic = energy.Cubic;
        var cubicControl = FirstControl + weights.Length;
        for (var i = 0; i < basis.Count; i++)
        {
            var c = field.Amplitudes[i];
            var force = (basis.Energies[i] - chemicalPotential) * c + target.Coupling * cubic[i];
            var excess = FieldEnergy.Dot(c, force) - target.Temperature;
            values[Number] += FieldEnergy.Dot(c, c);
            values[Edge] += edge[i] * FieldEnergy.Dot(c, c);
            for (var control = 0; control < weights.Length; control++)
            {
                values[FirstControl + control] += weights[control][i] * excess;
            }

            values[cubicControl] += FieldEnergy.Dot(cubic[i], force);
        }

        // The same identity along the cubic term, whose divergence is 2·n_C for each mode.
        values[cubicControl] -= 2 * target.Temperature * basis.Count * values[Number] / basis.Box.Area;
        Moments.Add(values);
    }

    public void Dispose() => energy.Dispose();
}
