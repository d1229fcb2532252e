namespace CField.Imaging;

/// <summary>
/// A flight in a round trap of frequency ω, which may be zero. It takes an atom from x to A·x + B·k, and the density is
/// that after a free flight of τ = B/A, shrunk by A. All is in working units.
/// </summary>
/// <param name="Time">t.</param>
/// <param name="Frequency">ω.</param>
internal sealed record FlightPath(double Time, double Frequency)
{
    public static FlightPath None { get; } = new(0, 0);

    /// <summary>ω_z, if the interactions fade as 1/√(1 + ω_z²t²); null if they end at once.</summary>
    public double? AxialFrequency { get; init; }

    /// <summary>cos ωt.</summary>
    public double A => Math.Cos(Frequency * Time) is > 1e-9 and var a ? a : 0;

    /// <summary>sin(ωt)/ω.</summary>
    public double B => Frequency == 0 ? Time : Math.Sin(Frequency * Time) / Frequency;

    /// <summary>The τ up to which the atoms interact.</summary>
    public double Interacting => AxialFrequency is null ? 0 : Math.Min(B / A, 1 / Frequency);

    /// <summary>g/g₀ at τ. The 2D gas is scale invariant, so the shrinking leaves g as it is.</summary>
    public double Fading(double tau)
    {
        var time = Frequency == 0 ? tau : Math.Atan(Frequency * tau) / Frequency;
        return 1 / double.Hypot(1, AxialFrequency!.Value * time);
    }
}
