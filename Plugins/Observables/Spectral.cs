namespace CField.Observables;

/// <summary>Wave numbers, in 1/µm, and derivatives in k-space.</summary>
internal static class Spectral
{
    /// <summary>2π/L along the longer side, which is also the least spacing of the modes.</summary>
    public static double LowestWaveNumber(this Box box) => 2 * Math.PI / Math.Max(box.Width, box.Height);

    /// <summary>The greatest |k| that a basis reaches in every direction.</summary>
    public static double HighestWaveNumber(this ModeBasis basis) =>
        basis.Cutoff ?? 2 * Math.PI * Math.Min(basis.MaxX / basis.Box.Width, basis.MaxY / basis.Box.Height);

    /// <summary>∂ψ/∂x from the modes' k_x, or ∂ψ/∂y from their k_y: each amplitude times i·k.</summary>
    public static ModeField Derivative(this ModeField field, ReadOnlySpan<double> waveNumbers)
    {
        var derivative = field.Copy();
        for (var i = 0; i < waveNumbers.Length; i++)
        {
            derivative.Amplitudes[i] *= new Complex(0, waveNumbers[i]);
        }

        return derivative;
    }
}
