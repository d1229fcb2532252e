using System.Numerics;

namespace CField;

/// <summary>
/// Any energy E[ψ] that the overall phase of ψ leaves unchanged. It is the most general kind, and the slowest.
/// The simulation finds by trial whether it depends on the place and on the phase, so it must work on any grid.
/// </summary>
/// <param name="OnGrid">Prepares E for the sites of one lattice. One thread uses the result.</param>
public sealed record FieldTerm(Func<PotentialPoints, FieldForce> OnGrid)
    : EquationTerm(Symmetries.Isotropy | Symmetries.Scale);

/// <summary>Evaluates a <see cref="FieldTerm"/>, and returns E in nK.</summary>
/// <param name="psi">ψ in 1/µm, as [component, y, x]: x runs fastest. Today's gases have one component.</param>
/// <param name="time">t in ms.</param>
/// <param name="force">Receives δE/δψ* in nK/µm, in the same order.</param>
public delegate double FieldForce(ReadOnlySpan<Complex> psi, double time, Span<Complex> force);
