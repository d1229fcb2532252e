namespace CField;

/// <summary>What a <see cref="Distance"/> is a multiple of.</summary>
public enum DistanceUnit
{
    /// <summary>Written <c>um</c>, or as any other length.</summary>
    Micrometre,

    /// <summary>The thermal wavelength √(2π/T), written <c>lambda</c>.</summary>
    ThermalWavelength,

    /// <summary>The healing length 1/√(g·n), written <c>xi</c>.</summary>
    HealingLength,

    /// <summary>The shorter side of the box, written <c>box</c>.</summary>
    BoxSide,
}

/// <summary>A length that may be given relative to the gas, such as <c>"10 lambda"</c> or <c>"0.5 box"</c>.</summary>
/// <param name="Value">The multiple.</param>
/// <param name="Unit">What it is a multiple of.</param>
public readonly record struct Distance(double Value, DistanceUnit Unit = DistanceUnit.Micrometre)
{
    /// <summary>The length in µm.</summary>
    /// <exception cref="NotApplicableException">The gas lacks what the unit needs.</exception>
    public double In(Gas? gas) =>
        Value
        * Unit switch
        {
            DistanceUnit.Micrometre => 1,
            DistanceUnit.ThermalWavelength => gas?.ThermalWavelength
                ?? throw new NotApplicableException("a length in thermal wavelengths needs a temperature"),
            DistanceUnit.HealingLength => gas?.HealingLength
                ?? throw new NotApplicableException("a length in healing lengths needs g and the density"),
            _ => gas?.Box.ShortSide ?? throw new NotApplicableException("a length in box sides needs a box"),
        };
}
