using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>A sample's atom number and n(k), as <see cref="TrapViews.TotalDensity"/> is its density.</summary>
public static class WholeGasViews
{
    private static readonly ConditionalWeakTable<WholeGas, Grid<double>> ThermalMomenta = [];

    /// <summary>All atoms: those of the field or the image, of the I-region, and outside the box.</summary>
    public static double TotalAtoms(this Sample sample)
    {
        var density = sample.TotalDensity();
        var outside = sample.Image is null ? sample.Gas.Cloud?.AtomsOutside ?? 0 : 0;
        return density.Values.Sum() * density.Dx * density.Dy + outside;
    }

    /// <summary>
    /// n(k) in µm², so that ∫ n(k) d²k counts atoms. It lies on the wave vectors of the field's grid, with k = 0 at
    /// [rows/2, columns/2]. Thermal atoms go on beyond that grid.
    /// </summary>
    /// <exception cref="NotApplicableException">The sample is an image.</exception>
    public static Grid<double> MomentumDensity(this Sample sample)
    {
        var field = sample.Field();
        var (columns, rows) = (field.Columns, field.Rows);
        Complex[] spectrum = [.. field.Values];
        Fourier.Transform(spectrum, columns, rows, -1);

        var thermal = ThermalPart(sample, columns, rows);
        var density = thermal with { Values = [.. thermal.Values] };
        var scale = Math.Pow(field.Dx * field.Dy / (2 * Math.PI), 2);
        var vacuum = sample.Gas.VacuumOccupation / (density.Dx * density.Dy);
        for (var i = 0; i < spectrum.Length; i++)
        {
            var (nx, ny) = (i % columns - columns / 2, i / columns - rows / 2);
            var amplitude = spectrum[(ny + rows) % rows * columns + (nx + columns) % columns];
            density.Values[i] += scale * FieldEnergy.Dot(amplitude, amplitude) - (Holds(sample, nx, ny) ? vacuum : 0);
        }

        return density;
    }

    private static bool Holds(Sample sample, int nx, int ny) => sample.Modes?.Basis.IndexOf(nx, ny) is null or >= 0;

    private static Grid<double> ThermalPart(Sample sample, int columns, int rows)
    {
        var whole = WholeGas.Of(sample);
        if (ThermalMomenta.TryGetValue(whole, out var known) && (known.Columns, known.Rows) == (columns, rows))
        {
            return known;
        }

        var (dkx, dky) = (2 * Math.PI / sample.Gas.Box.Width, 2 * Math.PI / sample.Gas.Box.Height);
        var values =
            from ny in Enumerable.Range(-(rows / 2), rows)
            from nx in Enumerable.Range(-(columns / 2), columns)
            select whole.MomentumDensity(double.Hypot(nx * dkx, ny * dky), Holds(sample, nx, ny));
        var thermal = new Grid<double>(new(columns * dkx, rows * dky), columns, rows, [.. values]);
        ThermalMomenta.AddOrUpdate(whole, thermal);
        return thermal;
    }
}
