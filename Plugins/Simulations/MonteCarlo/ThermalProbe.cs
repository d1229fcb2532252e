using System.Runtime.CompilerServices;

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

    // |c_k|² and Re c_k*·F_k − T of the last field.
    private readonly double[] occupations;
    private readonly double[] excess;

    public ThermalProbe(EquilibriumTarget target, ModeBasis basis, double chemicalPotential, double[]? stored = null)
    {
        (this.target, this.basis, this.chemicalPotential) = (target, basis, chemicalPotential);
        energy = new(basis, target.Coupling);
        (occupations, excess) = (new double[basis.Count], new double[basis.Count]);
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

        var amplitudes = field.Amplitudes;
        var cubic = energy.Cubic;
        var energies = basis.Energies;
        var (coupling, temperature) = (target.Coupling, target.Temperature);
        double number = 0;
        double cubicForce = 0;
        for (var i = 0; i < amplitudes.Length; i++)
        {
            // F_k = (ε_k − μ_C)·c_k + g·cubic_k.
            var linear = energies[i] - chemicalPotential;
            var overlap = FieldEnergy.Dot(amplitudes[i], cubic[i]);
            occupations[i] = FieldEnergy.Dot(amplitudes[i], amplitudes[i]);
            excess[i] = linear * occupations[i] + coupling * overlap - temperature;
            number += occupations[i];
            cubicForce += linear * overlap + coupling * FieldEnergy.Dot(cubic[i], cubic[i]);
        }

        values[Number] = number;
        values[Edge] = WeightedSum(edge, occupations);
        for (var control = 0; control < weights.Length; control++)
        {
            values[FirstControl + control] = WeightedSum(weights[control], excess);
        }

        // The same identity along the cubic term, whose divergence is 2·n_C for each mode.
        values[^1] = cubicForce - 2 * temperature * basis.Count * number / basis.Box.Area;
        Moments.Add(values);
    }

    public void Dispose() => energy.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double WeightedSum(double[] weights, double[] values)
    {
        var sums = Vector<double>.Zero;
        var i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            sums += new Vector<double>(weights, i) * new Vector<double>(values, i);
        }

        var sum = Vector.Sum(sums);
        for (; i < values.Length; i++)
        {
            sum += weights[i] * values[i];
        }

        return sum;
    }
}
