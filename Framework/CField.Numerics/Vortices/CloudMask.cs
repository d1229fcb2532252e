using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// Tells a vortex core, where the density is low at one spot, from the empty space round a cloud, where the phase is
/// round-off. The density is averaged along each of eight rays from the spot, and must pass the threshold on all. An
/// average over a disc would let through the round-off just outside a sharp edge.
/// </summary>
public sealed class CloudMask
{
    // In noise, one ray in 10,000 passes this many times the mean density.
    private const double NoiseMargin = 4;

    private readonly Grid<Complex> field;
    private readonly (double Columns, double Rows)[][] rays;

    /// <summary>Finds the cloud of a field.</summary>
    /// <param name="field">ψ[y, x].</param>
    /// <param name="threshold">
    /// The least density, as a fraction of ∫n²/∫n, the density that a typical atom sees. Zero passes everything.
    /// </param>
    public CloudMask(Grid<Complex> field, double threshold)
    {
        double sum = 0;
        double squares = 0;
        foreach (var psi in field.Values)
        {
            var density = Density(psi);
            sum += density;
            squares += density * density;
        }

        this.field = field;

        // A rough border that is not far thinner than the cloud is a hot gas, and no noise.
        var typical = squares / sum;
        var noise = threshold > 0 ? NoiseFloor.Of(field, limit: typical / 50) : 0;
        Least = Math.Max(threshold * typical, NoiseMargin * noise);

        // The rays reach an eighth of the cloud's size, so they leave any core, however many points resolve it.
        var reach = Math.Sqrt(sum * sum / squares * field.Dx * field.Dy) / 8;
        rays = [.. Enumerable.Range(0, 8).Select(direction => Ray(direction * Math.PI / 4, reach))];
    }

    internal double Least { get; }

    /// <summary>
    /// Whether there are atoms on every side of a vortex. What lies beyond the grid does not count against it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Surrounds(Vortex vortex)
    {
        double x = vortex.X / field.Dx + 0.5;
        double y = vortex.Y / field.Dy + 0.5;
        foreach (var ray in rays)
        {
            double excess = 0;
            foreach (var step in ray)
            {
                double column = x + step.Columns;
                double row = y + step.Rows;
                if (column >= 0 && column < field.Columns && row >= 0 && row < field.Rows)
                {
                    excess += Density(field[(int)row, (int)column]) - Least;
                }
            }

            if (excess < 0)
            {
                return false;
            }
        }

        return !IsAtHole((int)(x - 0.5), (int)(y - 0.5));
    }

    // The rays cross a small obstacle. Cores empty single points, and never three of the 4 × 4 round a cell.
    private bool IsAtHole(int column, int row)
    {
        var empty = 0;
        for (var j = Math.Max(row - 1, 0); j < Math.Min(row + 3, field.Rows); j++)
        {
            for (var i = Math.Max(column - 1, 0); i < Math.Min(column + 3, field.Columns); i++)
            {
                empty += Density(field[j, i]) < 1e-8 * Least ? 1 : 0;
            }
        }

        return empty >= 3;
    }

    private static double Density(Complex psi) => psi.Real * psi.Real + psi.Imaginary * psi.Imaginary;

    private (double, double)[] Ray(double angle, double reach)
    {
        var (sin, cos) = Math.SinCos(angle);
        return
        [
            .. new[] { reach / 8, reach / 4, reach / 2, reach }.Select(r =>
                (cos * Math.Max(2, r / field.Dx), sin * Math.Max(2, r / field.Dy))
            ),
        ];
    }
}
