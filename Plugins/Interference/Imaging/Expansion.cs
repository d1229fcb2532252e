namespace CField.Interference;

/// <summary>
/// Two oscillator ground states φ₁ and φ₂, at z = ±Δ/2, after free flight for a time τ and a Gaussian blur.
/// Before the blur each has a Gaussian density of variance σ², and
///     φ₁*·φ₂ = N(z; σ)·exp(−Δ²/8σ² + ikz),    σ² = (a² + τ²/a²)/2,    k = Δτ/(τ² + a⁴).
/// </summary>
internal sealed class Expansion
{
    private readonly double separation;
    private readonly double visibility;
    private readonly double waveNumber;

    public Expansion(double axialLength, double time, double separation, double blur)
    {
        var squared = axialLength * axialLength;
        var variance = (squared + time * time / squared) / 2;
        var unblurred = separation * time / (time * time + squared * squared);
        this.separation = separation;

        // A blur b widens the cloud, lowers k to k·σ²/(σ² + b²), and dims the fringes.
        Width = Math.Sqrt(variance + blur * blur);
        waveNumber = unblurred * variance / (Width * Width);
        visibility = Math.Exp(-separation * separation / (8 * variance) - unblurred * waveNumber * blur * blur / 2);
    }

    /// <summary>The standard deviation of one cloud along z, in µm.</summary>
    public double Width { get; }

    /// <summary>The fringe spacing in µm: hτ/(mΔ) after a long flight.</summary>
    public double Spacing => 2 * Math.PI / waveNumber;

    /// <summary>|φ₁|², |φ₂|² and φ₁*·φ₂.</summary>
    public (double First, double Second, Complex Cross) At(double z) =>
        (
            Density(z - separation / 2),
            Density(z + separation / 2),
            Complex.FromPolarCoordinates(visibility * Density(z), waveNumber * z)
        );

    private double Density(double z) => Math.Exp(-z * z / (2 * Width * Width)) / (Math.Sqrt(2 * Math.PI) * Width);
}
