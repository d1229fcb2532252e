namespace CField;

/// <summary>Adds a term to the equation, beside the kinetic energy, the potential and g|ψ|⁴/2.</summary>
public interface ITerm
{
    /// <summary>
    /// The term for these atoms: a <see cref="LocalTerm"/>, <see cref="PairTerm"/>, <see cref="RotationTerm"/>,
    /// <see cref="FieldTerm"/> or <see cref="LossTerm"/>. It must be quick.
    /// </summary>
    /// <exception cref="InputException">The term does not fit the atoms.</exception>
    EquationTerm For(TermSetting setting);
}

/// <summary>What a term may know of the atoms.</summary>
/// <param name="Units">Their mass.</param>
public sealed record TermSetting(Units Units)
{
    /// <summary>The oscillator length of the tight trap in µm, where it is known.</summary>
    public double? AxialLength { get; init; }

    /// <summary>Their magnetic moment in Bohr magnetons, where it is known.</summary>
    public double? MagneticMoment { get; init; }
}
