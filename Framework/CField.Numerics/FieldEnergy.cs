using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// E_C and its gradient for many fields of one basis, without allocating. An instance is used by one thread at a time.
/// The gradient ∂E_C/∂c_k* is ε_k·c_k + g·<see cref="Cubic"/> + <see cref="Potential"/>.
/// </summary>
public sealed class FieldEnergy : IDisposable
{
    private readonly Dynamics dynamics;
    private readonly CubicTerm<double> cubic;
    private readonly ArraySegment<double> packed;
    private readonly Complex[] cubicTerm;
    private readonly Complex[] potentialTerm;

    /// <summary>Plans the transforms for a uniform gas: a basis and a coupling g.</summary>
    public FieldEnergy(ModeBasis basis, double coupling)
        : this(new Dynamics(basis, coupling)) { }

    /// <summary>
    /// Plans the transforms for a problem. V is its trap with the mean field, as integrators feel it.
    /// </summary>
    public FieldEnergy(Dynamics dynamics)
    {
        this.dynamics = dynamics;
        cubic = new(dynamics);
        packed = cubic.NewVector();
        cubicTerm = new Complex[dynamics.Basis.Count];
        potentialTerm = new Complex[dynamics.Basis.Count];
    }

    /// <summary>The amplitudes of P{|ψ|²ψ} for the last field that was given.</summary>
    public ReadOnlySpan<Complex> Cubic => cubicTerm;

    /// <summary>The amplitudes of P{Vψ} for the last field that was given; zero without a trap.</summary>
    public ReadOnlySpan<Complex> Potential => potentialTerm;

    /// <summary>Re(a*·b).</summary>
    public static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;

    /// <summary>E_C = Σ ε_k|c_k|² + ∫ (V|ψ|² + g|ψ|⁴/2) d²x, with V and g at time zero.</summary>
    public double Of(ReadOnlySpan<Complex> amplitudes) => Of(amplitudes, 0);

    /// <summary>The same with V and g at a time, in working units.</summary>
    public double Of(ReadOnlySpan<Complex> amplitudes, double time)
    {
        cubic.Pack(amplitudes, packed);
        cubic.Apply(packed, packed);
        cubic.Unpack(packed, cubicTerm);
        if (dynamics.Trap is not null)
        {
            cubic.Pack(amplitudes, packed);
            cubic.ApplyWithPotential(packed, packed, coupling: 0, time);
            cubic.Unpack(packed, potentialTerm);
        }

        var energies = cubic.Basis.Energies;
        var coupling = dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;
        double sum = 0;
        for (var i = 0; i < cubicTerm.Length; i++)
        {
            var c = amplitudes[i];
            sum += energies[i] * Dot(c, c) + coupling / 2 * Dot(c, cubicTerm[i]) + Dot(c, potentialTerm[i]);
        }

        return sum;
    }

    /// <inheritdoc/>
    public void Dispose() => cubic.Dispose();
}
