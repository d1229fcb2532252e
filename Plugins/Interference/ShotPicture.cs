namespace CField.Interference;

/// <summary>Absorption images as pictures.</summary>
internal static class ShotPicture
{
    private const int MostPoints = 320;
    private const int MostCrests = 15;

    /// <summary>An image, with its pixels averaged in blocks if it is large.</summary>
    public static Picture Of(Grid<double> image, Label quantity, double bottom = 0)
    {
        int across = (image.Columns - 1) / MostPoints + 1;
        int down = (image.Rows - 1) / MostPoints + 1;
        int columns = image.Columns / across;
        int rows = image.Rows / down;
        var small = new Grid<double>(
            new(columns * across * image.Dx, rows * down * image.Dy),
            columns,
            rows,
            new double[columns * rows]
        );
        for (var row = 0; row < rows * down; row++)
        {
            for (var column = 0; column < columns * across; column++)
            {
                small[row / down, column / across] += image[row, column] / (across * down);
            }
        }

        return new(quantity, small) { Y = "z [um]", Bottom = bottom + (down - 1) * image.Dy / 2 };
    }

    /// <summary>Draws the fitted crests within two widths of the centre, and marks the dislocations.</summary>
    public static Picture WithFit(this Picture picture, FringeProfile profile, IReadOnlyList<double> dislocations)
    {
        var turns = Turns(profile.Phase);
        var reach = Math.Min(2 * profile.Width / profile.Spacing, MostCrests / 2.0);
        double lowest = turns.Where(double.IsFinite).DefaultIfEmpty().Min();
        double highest = turns.Where(double.IsFinite).DefaultIfEmpty().Max();
        List<double> xs = [];
        List<double> zs = [];
        for (var crest = Math.Ceiling(lowest - reach); crest <= highest + reach; crest++)
        {
            var heights = turns.Select(turn =>
                Math.Abs(crest - turn) <= reach ? profile.Centre + (crest - turn) * profile.Spacing : double.NaN
            );
            xs.AddRange(turns.Select((_, column) => column * profile.Pitch).Append(double.NaN));
            zs.AddRange(heights.Select(z => z >= 0 && z < picture.Data.Box.Height ? z : double.NaN).Append(double.NaN));
        }

        return picture with
        {
            Overlays = [new("", [.. xs], [.. zs], Style: SeriesStyle.Line)],
            Markers = [.. dislocations.Select(x => new Marker(x, profile.Centre, 0))],
        };
    }

    /// <summary>The picture with all that is drawn on it, shifted so that its corner lies at an origin.</summary>
    public static Picture MovedTo(this Picture picture, (double X, double Y) origin)
    {
        Series Moved(Series curve) =>
            curve with
            {
                X = Array.ConvertAll(curve.X, x => x + origin.X),
                Y = Array.ConvertAll(curve.Y, z => z + origin.Y),
            };
        return picture with
        {
            Left = picture.Left + origin.X,
            Bottom = picture.Bottom + origin.Y,
            Markers = [.. picture.Markers.Select(mark => mark with { X = mark.X + origin.X, Y = mark.Y + origin.Y })],
            Overlays = [.. picture.Overlays.Select(Moved)],
        };
    }

    /// <summary>θ/2π, without jumps.</summary>
    private static double[] Turns(double[] phases)
    {
        var turns = Array.ConvertAll(phases, phase => phase / (2 * Math.PI));
        for (var i = 1; i < turns.Length; i++)
        {
            turns[i] -= double.IsFinite(turns[i - 1]) ? Math.Round(turns[i] - turns[i - 1]) : 0;
        }

        return turns;
    }
}
