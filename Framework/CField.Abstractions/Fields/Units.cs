namespace CField;

/// <summary>The working units ħ = m = k_B = 1, with lengths in µm, for an atom of one mass.</summary>
/// <param name="Mass">The atom's mass in atomic mass units.</param>
public readonly record struct Units(double Mass)
{
    // CODATA 2018, in SI.
    private const double Hbar = 1.054571817e-34;
    private const double Boltzmann = 1.380649e-23;
    private const double AtomicMass = 1.66053906660e-27;

    /// <summary>Rubidium-87.</summary>
    public static Units Rubidium87 => new(86.909180531);

    /// <summary>One unit of energy or temperature, ħ²/(m·µm²·k_B), in nK.</summary>
    public double Nanokelvin => Hbar * Hbar / (Mass * AtomicMass * 1e-12 * Boltzmann) * 1e9;

    /// <summary>One unit of time, m·µm²/ħ, in ms.</summary>
    public double Millisecond => Mass * AtomicMass * 1e-12 / Hbar * 1e3;

    /// <summary>
    /// Reads a number with its unit, and gives it in the units of results: "0.2 uK" is 200 nK. A unit that is not known
    /// stays as it is. Null if the text does not start with a number.
    /// </summary>
    public static (double Value, string Unit)? Read(string text) =>
        Amount.Parse(text)?.Standard is var (value, unit) ? (value, unit) : null;
}
