// g²(r) = ⟨n(x)·n(x + r)⟩/⟨n⟩² of the c-field alone, averaged over position and angle.
// g²(0) is 1 in a pure condensate and 2 in a Gaussian field, so it shows how far density fluctuations are suppressed.
[Plugin("g2", "Measures the c-field's density correlation against distance.")]
public sealed class DensityCorrelation : IObservable
{
    public void Measure(Sample sample, Measurements into)
    {
        if (!sample.Gas.Periodic)
        {
            throw new NotApplicableException("it needs a periodic box");
        }

        var density = sample.Field().Map(psi => psi * Complex.Conjugate(psi));
        into.Add("density", density.Values.Average(n => n.Real));

        // Wiener-Khinchin: the autocorrelation is the transform of the power spectrum.
        Fourier.Transform(density.Values, density.Columns, density.Rows, -1);
        var product = density.Map(n => n * Complex.Conjugate(n) / Math.Pow(density.Values.Length, 2));
        Fourier.Transform(product.Values, product.Columns, product.Rows, +1);

        // Rings one pitch wide, out to half the box. Each is placed at the mean distance of its points.
        var width = Math.Max(product.Dx, product.Dy);
        var rings = (int)(product.Box.ShortSide / 2 / width) + 1;
        double[] points = new double[rings];
        double[] distances = new double[rings];
        double[] sums = new double[rings];
        for (var row = 0; row < product.Rows; row++)
        {
            for (var column = 0; column < product.Columns; column++)
            {
                var r = double.Hypot(
                    Math.Min(column, product.Columns - column) * product.Dx,
                    Math.Min(row, product.Rows - row) * product.Dy
                );
                var ring = r == 0 ? 0 : Math.Max(1, (int)Math.Round(r / width));
                if (ring < rings)
                {
                    points[ring]++;
                    distances[ring] += r;
                    sums[ring] += product[row, column].Real;
                }
            }
        }

        into.Add(
            "r [um]",
            [.. distances.Zip(points, (r, count) => r / count)],
            "product",
            [.. sums.Zip(points, (sum, count) => sum / count)]
        );
    }

    // A ratio of means, not a mean of ratios. Arithmetic on estimates keeps the error bars right.
    public StepResult Summarize(Averages averages, StepInput source)
    {
        var square = averages["density"] * averages["density"];
        var g2 = new Column("g2", [.. averages.Curve("product").Cells.Select(product => product / square)]);
        return new StepResult { Tables = { new("g2", [averages.Axis("product"), g2]) } }.Add("g2_0", g2.Cells[0]);
    }
}
