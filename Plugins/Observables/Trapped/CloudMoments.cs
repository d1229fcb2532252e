namespace CField.Observables;

/// <summary>
/// ⟨f⟩ = ∫ f·n d²x / ∫ n d²x, for f = x, y and r², where n is the total density. The thermal atoms outside a field's
/// box are taken to move with the centre of mass.
/// </summary>
[Plugin(
    "moments",
    "Measures the centre of mass of fields or images, the mean square radius about the middle, and the widths.",
    ResultsVersion = 2,
    Method = "The cloud's position and size are the first and second moments of its total density.",
    Gives = "x y r2 width_x width_y"
)]
internal sealed class CloudMoments(PlacedRegionOptions options) : IObservable
{
    public double RelativeCost => 3;

    public void Measure(Sample sample, Measurements into)
    {
        if (Region.Of(sample, options, options.Centre, into) is not { } region)
        {
            return;
        }

        var density = region.Density;
        var (inColumn, inRow) = (new double[density.Columns], new double[density.Rows]);
        for (var row = 0; row < density.Rows; row++)
        {
            for (var column = 0; column < density.Columns; column++)
            {
                inColumn[column] += density[row, column];
                inRow[row] += density[row, column];
            }
        }

        var atoms = inRow.Sum() * density.Dx * density.Dy;
        if (atoms <= 0)
        {
            into.Skip("it holds no atoms");
            return;
        }

        var wraps = sample.Gas.Periodic && options.Region is null;
        var (x, varianceX) = AboutTheMiddle(inColumn, density.Dx, wraps);
        var (y, varianceY) = AboutTheMiddle(inRow, density.Dy, wraps);
        if (region.IsWholeGas && WholeGas.Of(sample).Outside is { } outside)
        {
            // The gas goes on beyond the box, so a shift of the whole leaves a floor in it unchanged.
            (x, varianceX) = AboveFloor(x, varianceX, sample.Gas, alongX: true);
            (y, varianceY) = AboveFloor(y, varianceY, sample.Gas, alongX: false);
            var share = outside.Atoms / (atoms + outside.Atoms);
            varianceX = double.Lerp(varianceX, outside.MeanSquare.X, share);
            varianceY = double.Lerp(varianceY, outside.MeanSquare.Y, share);
        }

        (x, y) = (x + region.Left + density.Box.Width / 2, y + region.Bottom + density.Box.Height / 2);
        var middle = sample.Gas.Middle();
        var offset = double.Hypot(x - middle.X, y - middle.Y);
        into.Add("x [um]", x);
        into.Add("y [um]", y);
        into.Add(new("r2", "um^2", "⟨r^{2}⟩"), varianceX + varianceY + offset * offset);
        into.Add(new("width_x", "um", "σ_{x}"), Math.Sqrt(Math.Max(0, varianceX)));
        into.Add(new("width_y", "um", "σ_{y}"), Math.Sqrt(Math.Max(0, varianceY)));
    }

    private static (double Mean, double Variance) AboveFloor(double mean, double variance, Gas gas, bool alongX)
    {
        if (gas.Cloud is not { CFieldDensity: { } cField, IRegionDensity: { } iRegion })
        {
            return (mean, variance);
        }

        var edge = alongX
            ? Enumerable.Range(0, cField.Rows).Select(row => row * cField.Columns)
            : Enumerable.Range(0, cField.Columns);
        var moving = Math.Max(0.2, 1 - edge.Average(i => cField.Values[i] + iRegion.Values[i]) / gas.Density!.Value);
        return (mean / moving, variance + mean * mean * (1 - 1 / moving));
    }

    private static (double Mean, double Variance) AboutTheMiddle(double[] weights, double pitch, bool periodic)
    {
        double first = 0;
        double second = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            var position = (i - weights.Length / 2.0) * pitch;

            // In a periodic box the first point lies at −L/2 and at +L/2 alike.
            first += periodic && i == 0 ? 0 : weights[i] * position;
            second += weights[i] * position * position;
        }

        var total = weights.Sum();
        return (first / total, second / total - Math.Pow(first / total, 2));
    }
}
