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

    /// <summary>A grid point as x + i·y, from the middle of the box.</summary>
    public static Complex Place<T>(this Grid<T> grid, int point) =>
        new((point % grid.Columns - grid.Columns / 2.0) * grid.Dx, (point / grid.Columns - grid.Rows / 2.0) * grid.Dy);

    /// <summary>
    /// j = Im(ψ*·∇ψ) as j_x + i·j_y, on the field's own grid. A wave at the zone's very edge has no direction.
    /// </summary>
    public static Complex[] Current(this Sample sample) => sample.Shared(nameof(Current), () =>
        {
            var psi = sample.Field();
            var modes = sample.Gas.Periodic
                ? sample.Spectrum()
                : psi.ToModes(ModeBasis.OfGrid(psi.Box, psi.Columns, psi.Rows));
            Complex[] Slope(ReadOnlySpan<double> waveNumbers, double pitch)
            {
                var directed = Array.ConvertAll(waveNumbers.ToArray(), k =>
                    Math.Abs(k) * pitch > Math.PI * (1 - 1e-9) ? 0 : k
                );
                return modes.Derivative(directed).ToGrid(psi.Columns, psi.Rows).Values;
            }

            var (x, y) = (Slope(modes.Basis.Kx, psi.Dx), Slope(modes.Basis.Ky, psi.Dy));
            return psi.Values.Select((value, i) => new Complex(value.Cross(x[i]), value.Cross(y[i]))).ToArray();
        });
}
