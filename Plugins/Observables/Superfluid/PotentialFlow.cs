namespace CField.Observables;

/// <summary>
/// The superfluid fraction at T = 0. If the container moves with the velocity A, the condensate's phase φ takes the
/// least
///     ∫ n·|A − ∇φ|² d²x,
/// and f_s is that over ∫ n·A². This is a network of resistors between the points of a grid, with the conductance n.
/// Across stripes it gives Leggett's 1/(⟨n⟩⟨1/n⟩).
/// </summary>
internal sealed class PotentialFlow
{
    // The network errs as the square of its pitch, so small grids are refined up to this many points.
    private const int MostPoints = 1 << 16;

    // Densities count as at least this share of the peak.
    private const double Floor = 1e-12;
    private const double Tolerance = 1e-12;

    private readonly Grid<double> density;

    // For the link from each point to the next along x, and along y: that neighbour, and the conductance.
    private readonly (int[] Next, double[] Conductance, double Pitch)[] links;

    public PotentialFlow(Sample sample)
    {
        var field = sample.Field();
        var refinement = Math.Clamp((int)Math.Sqrt(MostPoints / field.Values.Length), 1, 3);
        density = sample.Field(refinement * field.Columns, refinement * field.Rows).Map(psi => psi.Squared());
        var least = Floor * density.Values.Max();
        density = density.Map(n => n + least);
        var (n, columns) = (density.Values, density.Columns);
        (int[], double[], double) Links(Func<int, int> next, double pitch) =>
            ([.. n.Select((_, i) => next(i))], [.. n.Select((here, i) => 2 / (1 / here + 1 / n[next(i)]))], pitch);

        links =
        [
            Links(i => i - i % columns + (i + 1) % columns, density.Dx),
            Links(i => (i + columns) % n.Length, density.Dy),
        ];
    }

    public double Sliding(double x, double y) => Fraction(_ => new(x, y), density.Values.Sum());

    // In a round cloud nothing flows, so the links' own sum leaves no error of the grid.
    public double Turning(Complex centre)
    {
        Complex Velocity(int point) => Complex.ImaginaryOne * (density.Place(point) - centre);
        return Fraction(Velocity, Energy(Velocity, new double[density.Values.Length]));
    }

    private static double Dot(double[] a, double[] b) =>
        MathNet.Numerics.Providers.LinearAlgebra.LinearAlgebraControl.Provider.DotProduct(a, b);

    private static double Along(Complex velocity, int axis) => axis == 0 ? velocity.Real : velocity.Imaginary;

    // Conjugate gradients on ∇·(n·∇φ) = ∇·(n·A), scaled by the diagonal.
    private double Fraction(Func<int, Complex> velocity, double classical)
    {
        var count = density.Values.Length;
        var (phase, residual, diagonal, applied) = (
            new double[count],
            new double[count],
            new double[count],
            new double[count]
        );
        foreach (var (axis, (next, conductance, pitch)) in links.Index())
        {
            for (var i = 0; i < count; i++)
            {
                var flux = conductance[i] * Along(velocity(i), axis) / pitch;
                (residual[i], residual[next[i]]) = (residual[i] - flux, residual[next[i]] + flux);
                diagonal[i] += conductance[i] / (pitch * pitch);
                diagonal[next[i]] += conductance[i] / (pitch * pitch);
            }
        }

        double[] direction = [.. residual.Zip(diagonal, (r, d) => r / d)];
        var length = Dot(residual, direction);
        for (
            var iteration = 0;
            iteration < 20 * (density.Columns + density.Rows) && length > Tolerance * classical;
            iteration++
        )
        {
            Apply(direction, applied);
            var (step, last) = (length / Dot(direction, applied), length);
            length = 0;
            for (var i = 0; i < count; i++)
            {
                phase[i] += step * direction[i];
                residual[i] -= step * applied[i];
                length += residual[i] * residual[i] / diagonal[i];
            }

            for (var i = 0; i < count; i++)
            {
                direction[i] = residual[i] / diagonal[i] + length / last * direction[i];
            }
        }

        return Energy(velocity, phase) / classical;
    }

    private void Apply(double[] phase, double[] into)
    {
        Array.Clear(into);
        foreach (var (next, conductance, pitch) in links)
        {
            for (var i = 0; i < phase.Length; i++)
            {
                var flux = conductance[i] * (phase[next[i]] - phase[i]) / (pitch * pitch);
                into[i] -= flux;
                into[next[i]] += flux;
            }
        }
    }

    private double Energy(Func<int, Complex> velocity, double[] phase) =>
        links
            .Index()
            .Sum(link =>
                phase
                    .Select(
                        (here, i) =>
                            link.Item.Conductance[i]
                            * Math.Pow(
                                Along(velocity(i), link.Index) - (phase[link.Item.Next[i]] - here) / link.Item.Pitch,
                                2
                            )
                    )
                    .Sum()
            );
}
