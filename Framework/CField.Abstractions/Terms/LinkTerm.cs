namespace CField;

/// <summary>Joins two components: E = ∫ [g·n_a·n_b − J·(ψ_a*·ψ_b + c.c.)] d²x.</summary>
/// <param name="First">The name of a.</param>
/// <param name="Second">The name of b.</param>
public sealed record LinkTerm(string First, string Second) : EquationTerm(Symmetries.None)
{
    /// <summary>g, in units of ħ²/m for the mixture's own atom.</summary>
    public double Coupling { get; init; }

    /// <summary>J/ħ in rad/ms.</summary>
    public double Tunnelling { get; init; }
}

/// <summary>
/// The potential of one <see cref="EquationTerm.Component"/>. It stands among a mixture's <see cref="Gas.Terms"/>,
/// where later steps find it.
/// </summary>
/// <param name="Shared">The parts that all components feel.</param>
/// <param name="Own">The parts that only this one feels.</param>
public sealed record ComponentPotential(IReadOnlyList<IPotential> Shared, IReadOnlyList<IPotential> Own)
    : EquationTerm(Symmetries.None);
