using System.Numerics;

namespace CField.Numerics;

/// <summary>E_C and its gradient for many fields of one basis, without allocating. An instance is used by one thread at a time.</summary>
public sealed class FieldEnergy : IDisposable
{
    private readonly CubicTerm<double> cubic;
    private readonly ArraySegment<double> packed;
    private readonly Complex[] term;
    private readonly double coupling;

    /// <summary>Plans the transforms for a basis and a coupling g.</summary>
    public FieldEnergy(ModeBasis basis, double coupling)
    {
        this.coupling = coupling;
        cubic = new(basis);
        packed = cubic.NewVector();
        term = new Complex[basis.Count];
    }

    /// <summary>The amplitudes of P{|ψ|²ψ} for the last field given to <see cref="Of"/>; ∂E_C/∂c_k* is ε_k·c_k plus g times this.</summary>
    public ReadOnlySpan<Complex> Cubic => term;

    /// <summary>Re(a*·b).</summary>
    public static double Dot(Complex a, Complex b) => a.Real * b.Real + a.Imaginary * b.Imaginary;

    /// <summary>E_C = Σ ε_k|c_k|² + (g/2)·∫|ψ|⁴ d²x.</summary>
    public double Of(ReadOnlySpan<Complex> amplitudes)
    {
        cubic.Pack(amplitudes, packed);
        cubic.Apply(packed, packed);
        cubic.Unpack(packed, term);
        var energies = cubic.Basis.Energies;
        double sum = 0;
        for (var i = 0; i < term.Length; i++)
        {
            sum += Dot(amplitudes[i], energies[i] * amplitudes[i] + coupling / 2 * term[i]);
        }

        return sum;
    }

    /// <inheritdoc/>
    public void Dispose() => cubic.Dispose();
}
