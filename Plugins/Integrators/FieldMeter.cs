using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>
/// Measures the <see cref="Invariants"/> of packed fields, and keeps the terms that it computed for them.
/// </summary>
internal sealed class FieldMeter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Sums in single precision stay short.
    private const int VectorsPerSum = 64;

    private readonly Dynamics dynamics;
    private readonly CubicTerm<T> term;
    private readonly ArraySegment<T> ofTerms;

    public FieldMeter(Dynamics dynamics, CubicTerm<T> term)
    {
        (this.dynamics, this.term) = (dynamics, term);
        (Energies, Cubic) = (term.NewVector(), term.NewVector());
        Potential = dynamics.Trap is null ? ArraySegment<T>.Empty : term.NewVector();
        ofTerms = dynamics.Terms.Count == 0 ? ArraySegment<T>.Empty : term.NewVector();
        term.Spread(dynamics.Basis.Energies, Energies);
    }

    /// <summary>ε_k.</summary>
    public ArraySegment<T> Energies { get; }

    /// <summary>P{|ψ|²ψ} of the last field.</summary>
    public ArraySegment<T> Cubic { get; }

    /// <summary>P{Vψ} of the last field; empty without a trap.</summary>
    public ArraySegment<T> Potential { get; }

    /// <summary>
    /// Measures a field with V and g as they are at a time. The result is not finite if the field is not.
    /// </summary>
    public Invariants Measure(ReadOnlySpan<T> field, double time)
    {
        term.Apply(field, Cubic);
        var coupling = dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;
        var uniform = new Invariants(Dot(field, field), Dot(field, field, Energies), Dot(field, Cubic), coupling)
        {
            Terms = term.ApplyTerms(field, ofTerms, time),
        };
        if (dynamics.Trap is null)
        {
            return uniform;
        }

        term.ApplyWithPotential(field, Potential, coupling: 0, time);
        return uniform with { Potential = Dot(field, Potential), PotentialSquare = Dot(Potential, Potential) };
    }

    // Σ a·b, or Σ a·b·weight.
    private static double Dot(ReadOnlySpan<T> first, ReadOnlySpan<T> second, ReadOnlySpan<T> weights = default)
    {
        var a = MemoryMarshal.Cast<T, Vector<T>>(first);
        var b = MemoryMarshal.Cast<T, Vector<T>>(second);
        var weight = MemoryMarshal.Cast<T, Vector<T>>(weights);
        double total = 0;
        for (var start = 0; start < a.Length; start += VectorsPerSum)
        {
            var sum = Vector<T>.Zero;
            for (var i = start; i < Math.Min(start + VectorsPerSum, a.Length); i++)
            {
                sum += weight.IsEmpty ? a[i] * b[i] : a[i] * b[i] * weight[i];
            }

            total += double.CreateTruncating(Vector.Sum(sum));
        }

        return total;
    }
}
