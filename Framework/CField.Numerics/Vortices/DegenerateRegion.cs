using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The part of a gas in a potential where a phase winding is a vortex. Elsewhere the field is thermal noise or
/// round-off, and winds everywhere. In equilibrium the mean density decides. A cloud that moves is found afresh in each
/// sample, from its own smoothed density.
/// </summary>
public sealed class DegenerateRegion
{
    /// <summary>The least n·λ² by default: no superfluid can exist below 4.</summary>
    public const double DefaultPhaseSpaceDensity = 4;

    // The surface of a stirred condensate teems with windings up to about this share of the typical density.
    private const double Surface = 0.02;

    // Thermal noise in the density averages out over this many thermal wavelengths.
    private const double NoiseWavelengths = 3;

    private readonly Grid<bool> inside;

    /// <summary>Finds the region of a sample.</summary>
    /// <param name="sample">A periodic field.</param>
    /// <param name="threshold">
    /// The least density, as a fraction of ∫n²/∫n, the density that a typical atom sees. It is at least 0.02, except
    /// that zero passes everything.
    /// </param>
    /// <param name="phaseSpaceDensity">The least n·λ², if the gas has a temperature.</param>
    internal DegenerateRegion(Sample sample, double threshold, double phaseSpaceDensity)
    {
        var gas = sample.Gas;
        var mean = MeanDensity(gas);
        var density = mean ?? sample.TotalDensity();
        var typical = density.Values.Sum(n => n * n) / density.Values.Sum();
        var surface = Math.Max(threshold, Surface) * typical;
        var degenerate = phaseSpaceDensity * (gas.Temperature ?? 0) / (2 * Math.PI);

        inside =
            threshold == 0 ? density.Map(_ => true)
            : mean is not null ? mean.Map(n => n >= Math.Max(surface, degenerate))
            : InOneSample(density, gas, typical, surface, degenerate);
        Area = inside.Values.Count(point => point) * inside.Dx * inside.Dy;
    }

    /// <summary>Its area in µm².</summary>
    public double Area { get; }

    /// <summary>Whether it holds a position, in µm from the first grid point.</summary>
    public bool Contains(double x, double y) =>
        inside[(int)(y / inside.Dy + 0.5) % inside.Rows, (int)(x / inside.Dx + 0.5) % inside.Columns];

    /// <summary>The vortices that it holds. The others count as <see cref="VortexCollection.Rejected"/>.</summary>
    public VortexCollection Select(VortexCollection vortices)
    {
        List<Vortex> kept = [.. vortices.Where(vortex => Contains(vortex.X, vortex.Y))];
        return new(kept, vortices.Rejected + vortices.Count - kept.Count, vortices.Dx, vortices.Dy);
    }

    // Vortices that rest in a turning frame leave their cores in the mean density.
    private static Grid<double>? MeanDensity(Gas gas) =>
        gas.IsAtRest()
        && !gas.Terms.Break(Symmetries.Galilean)
        && gas.Cloud is { CFieldDensity: { } cField, IRegionDensity: var iRegion }
            ? cField with
            {
                Values = [.. cField.Values.Select((n, i) => n + (iRegion?.Values[i] ?? 0))],
            }
            : null;

    private static Grid<bool> InOneSample(
        Grid<double> density,
        Gas gas,
        double typical,
        double surface,
        double degenerate
    )
    {
        var size = Math.Sqrt(density.Values.Sum() * density.Dx * density.Dy / typical);
        var healingLength = 1 / Math.Sqrt(Math.Max(0, gas.EffectiveCoupling ?? 0) * typical);
        var core = Math.Max(Math.Max(density.Dx, density.Dy), Math.Min(healingLength, size / 16));

        // 1. There are atoms all round, just beyond a core. That leaves out walls and obstacles, but no core itself.
        var near = Smoothed(density, core);
        var inside = SurroundedBy(near.Map(n => n >= Math.Max(surface, degenerate / 4)), 2 * core);

        // 2. The gas there is degenerate.
        if (degenerate > 0)
        {
            var wide = Smoothed(density, Math.Min(NoiseWavelengths * gas.ThermalWavelength!.Value, size / 8));
            for (var i = 0; i < inside.Values.Length; i++)
            {
                inside.Values[i] &= wide.Values[i] >= degenerate;
            }
        }

        return inside;
    }

    /// <summary>The points from which all eight directions lead to a dense point at this distance.</summary>
    private static Grid<bool> SurroundedBy(Grid<bool> dense, double distance)
    {
        var surrounded = dense.Map(_ => true);
        for (var direction = 0; direction < 8; direction++)
        {
            var (sin, cos) = double.SinCosPi(direction / 4.0);
            var up = (int)Math.Round(distance * sin / dense.Dy) % dense.Rows + dense.Rows;
            var right = (int)Math.Round(distance * cos / dense.Dx) % dense.Columns + dense.Columns;
            for (var row = 0; row < dense.Rows; row++)
            {
                for (var column = 0; column < dense.Columns; column++)
                {
                    surrounded[row, column] &= dense[(row + up) % dense.Rows, (column + right) % dense.Columns];
                }
            }
        }

        return surrounded;
    }

    /// <summary>The convolution with a Gaussian of this standard deviation, in a periodic box.</summary>
    private static Grid<double> Smoothed(Grid<double> density, double width)
    {
        var spectrum = density.Map(n => new Complex(n / density.Values.Length, 0));
        Fourier.Transform(spectrum.Values, spectrum.Columns, spectrum.Rows, -1);
        var alongX = Filter(density.Columns, density.Box.Width);
        var alongY = Filter(density.Rows, density.Box.Height);
        for (var row = 0; row < density.Rows; row++)
        {
            for (var column = 0; column < density.Columns; column++)
            {
                spectrum[row, column] *= alongX[column] * alongY[row];
            }
        }

        Fourier.Transform(spectrum.Values, spectrum.Columns, spectrum.Rows, +1);
        return spectrum.Map(value => value.Real);

        double[] Filter(int points, double side) =>
            [
                .. from i in Enumerable.Range(0, points)
                let k = 2 * Math.PI * Math.Min(i, points - i) / side
                select Math.Exp(-k * k * width * width / 2),
            ];
    }
}
