using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// E_C and its gradient for many fields of one basis, without allocating. An instance is used by one thread at a time.
/// </summary>
public sealed class FieldEnergy : IDisposable
{
    private readonly Dynamics dynamics;
    private readonly CubicTerm<double> cubic;
    private readonly ArraySegment<double> packed;
    private readonly Complex[] cubicTerm;
    private readonly Complex[] potentialTerm;
    private readonly ArraySegment<double> packedTerms;
    private readonly Complex[] otherTerms;
    private readonly MixtureEnergy? mixture;
    private double coupling;

    /// <summary>Plans the transforms for a uniform gas: a basis and a coupling g.</summary>
    public FieldEnergy(ModeBasis basis, double coupling)
        : this(new Dynamics(basis, coupling)) { }

    /// <summary>
    /// Plans the transforms for a problem. V is its trap with the mean field, as integrators feel it.
    /// </summary>
    public FieldEnergy(Dynamics dynamics)
    {
        mixture = dynamics.Components.Count > 0 ? new(dynamics) : null;
        this.dynamics = dynamics = mixture is null ? dynamics : new(dynamics.Basis.OfComponent, 0);
        cubic = new(dynamics);
        packed = cubic.NewVector();
        cubicTerm = new Complex[dynamics.Basis.Count];
        potentialTerm = new Complex[dynamics.Basis.Count];
        packedTerms = dynamics.Terms.Count > 0 ? cubic.NewVector() : [];
        otherTerms = new Complex[dynamics.Terms.Count > 0 ? dynamics.Basis.Count : 0];
    }

    /// <summary>The amplitudes of P{|ψ|²ψ} for the last field that was given.</summary>
    public ReadOnlySpan<Complex> Cubic => cubicTerm;

    /// <summary>The amplitudes of P{Vψ} for the last field that was given; zero without a trap.</summary>
    public ReadOnlySpan<Complex> Potential => potentialTerm;

    /// <summary>What <see cref="Dynamics.Terms"/> amount to in the last field that was given.</summary>
    public TermMeasure Terms { get; private set; }

    internal CubicTerm<double> Term => cubic;

    /// <summary>Re(a*·b).</summary>
    public static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;

    /// <summary>E_C = Σ ε_k|c_k|² + ∫ (V|ψ|² + g|ψ|⁴/2) d²x + the terms' energy, at time zero.</summary>
    public double Of(ReadOnlySpan<Complex> amplitudes) => Of(amplitudes, 0);

    /// <summary>The same at a time, in working units.</summary>
    public double Of(ReadOnlySpan<Complex> amplitudes, double time)
    {
        if (mixture is not null)
        {
            return mixture.Of(amplitudes, time);
        }

        cubic.Pack(amplitudes, packed);
        cubic.Apply(packed, packed);
        cubic.Unpack(packed, cubicTerm);
        if (dynamics.Trap is not null)
        {
            cubic.Pack(amplitudes, packed);
            cubic.ApplyWithPotential(packed, packed, coupling: 0, time);
            cubic.Unpack(packed, potentialTerm);
        }

        if (dynamics.Terms.Count > 0)
        {
            cubic.Pack(amplitudes, packed);
            Terms = cubic.ApplyTerms(packed, packedTerms, time);
            cubic.Unpack(packedTerms, otherTerms);
        }

        var energies = cubic.Basis.Energies;
        coupling = dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;
        double sum = 0;
        for (var i = 0; i < cubicTerm.Length; i++)
        {
            var c = amplitudes[i];
            sum += energies[i] * Dot(c, c) + coupling / 2 * Dot(c, cubicTerm[i]) + Dot(c, potentialTerm[i]);
        }

        return sum + Terms.Energy;
    }

    /// <summary>∂E_C/∂c_k* of one mode of the last field that was given, whose amplitude there is c.</summary>
    public Complex Gradient(int mode, Complex c) =>
        mixture?.Gradient(mode, c)
        ?? cubic.Basis.Energies[mode] * c + potentialTerm[mode] + coupling * cubicTerm[mode] + OfTerms(mode);

    /// <summary>Re(c*·∂E_C/∂c_k*) of that mode, without the kinetic part ε_k·|c|².</summary>
    public double Work(int mode, Complex c) =>
        mixture?.Work(mode, c) ?? coupling * Dot(c, cubicTerm[mode]) + Dot(c, potentialTerm[mode] + OfTerms(mode));

    /// <inheritdoc/>
    public void Dispose()
    {
        cubic.Dispose();
        mixture?.Dispose();
    }

    private Complex OfTerms(int mode) => otherTerms.Length > 0 ? otherTerms[mode] : 0;
}
