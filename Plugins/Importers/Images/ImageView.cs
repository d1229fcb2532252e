namespace CField.Importers;

/// <summary>Crops an image to the region and turns it about the region's centre. Quarter turns are exact.</summary>
internal sealed class ImageView
{
    private const int LeastSide = 2;

    // The region in pixels, and the length of a row of the whole frame.
    private readonly int left;
    private readonly int top;
    private readonly int width;
    private readonly int height;
    private readonly int stride;

    // The rotation, which is exact if it is a whole number of quarter turns.
    private readonly double cos;
    private readonly double sin;
    private readonly bool exact;

    public ImageView(CameraFile frames, ImageOptions options)
    {
        (left, top, width, height) = options.Region is [var x, var y, var w, var h]
            ? (x, y, w, h)
            : (0, 0, frames.Columns, frames.Rows);
        if ((long)left + width > frames.Columns || (long)top + height > frames.Rows)
        {
            throw new InputException(
                $"{frames.Stack.Path}: the region [{left}, {top}, {width}, {height}] "
                    + $"reaches outside its {frames.Columns} columns and {frames.Rows} rows.",
                "region"
            );
        }

        stride = frames.Columns;
        var quarters = Math.Round(options.Rotation / (Math.PI / 2));
        var rest = Math.Abs(options.Rotation - quarters * Math.PI / 2);
        exact = rest < 1e-4;
        (sin, cos) = exact ? double.SinCosPi(quarters / 2) : Math.SinCos(options.Rotation);
        var (across, up) = quarters % 2 == 0 ? (width - 1, height - 1) : (height - 1, width - 1);

        // The largest upright rectangle of the region's own proportions that the turned region covers.
        var scale = exact
            ? 1
            : 1 / (Math.Cos(rest) + Math.Sin(rest) * Math.Max(across, up) / Math.Max(1, Math.Min(across, up)));
        (Columns, Rows) = ((int)(scale * across) + 1, (int)(scale * up) + 1);
        if (Math.Min(Columns, Rows) < LeastSide)
        {
            throw new InputException(
                $"The region leaves an image of {Columns} × {Rows} pixels. "
                    + "It is written [first column, first row, width, height].",
                "region"
            );
        }

        Box = new(Columns * options.Pixel, Rows * options.Pixel);
    }

    public int Columns { get; }

    public int Rows { get; }

    public Box Box { get; }

    /// <summary>The share of the region's pixels that have this flaw.</summary>
    public double Share(Flaw[] flaws, Flaw flaw) =>
        Enumerable.Range(top, height).Average(row => flaws.AsSpan(row * stride + left, width).Count(flaw)) / width;

    public Grid<double> Apply(double[] values)
    {
        var image = new Grid<double>(Box, Columns, Rows, new double[Columns * Rows]);
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < Columns; column++)
            {
                // (u, v) counts from the middle of the view, and (x, y) is the same point in the region.
                var u = column - (Columns - 1) / 2.0;
                var v = row - (Rows - 1) / 2.0;
                var x = (width - 1) / 2.0 + cos * u + sin * v;
                var y = (height - 1) / 2.0 - sin * u + cos * v;
                image[row, column] = exact
                    ? At(values, (int)Math.Round(x), (int)Math.Round(y))
                    : Interpolate(values, x, y);
            }
        }

        return image;
    }

    // Catmull-Rom. Linear interpolation would take several percent off the contrast of fringes ten pixels apart.
    private static double Weight(double distance) =>
        distance < 1
            ? (1.5 * distance - 2.5) * distance * distance + 1
            : ((-0.5 * distance + 2.5) * distance - 4) * distance + 2;

    private double Interpolate(double[] values, double x, double y)
    {
        var column = (int)Math.Floor(x);
        var row = (int)Math.Floor(y);
        double sum = 0;
        for (var j = row - 1; j <= row + 2; j++)
        {
            for (var i = column - 1; i <= column + 2; i++)
            {
                sum += Weight(Math.Abs(x - i)) * Weight(Math.Abs(y - j)) * At(values, i, j);
            }
        }

        return sum;
    }

    private double At(double[] values, int column, int row) =>
        values[(top + Math.Clamp(row, 0, height - 1)) * stride + left + Math.Clamp(column, 0, width - 1)];
}
