namespace CField.Observables;

/// <summary>Averages a grid over the samples, to show it. A large one is first averaged in blocks of points.</summary>
internal static class MeanPicture
{
    // Each point is stored for every jackknife block.
    private const int MostPoints = 96;

    private const string Pixels = "pixels";

    /// <summary>Records one sample's picture.</summary>
    public static void Add(Picture picture, Sample sample, Measurements into)
    {
        var small = Shrink(picture, MostPoints);
        var values = small.Data.Values;
        into.Add("pixel", [.. Enumerable.Range(0, values.Length).Select(i => (double)i)], Pixels, values);
        if (sample.Index == 0)
        {
            into.Keep(small);
            into.Keep(Shrink(picture, 4 * MostPoints));
        }
    }

    /// <summary>Adds the mean picture to a result. A single sample keeps its finer grid.</summary>
    public static void Show(Averages averages, StepResult result)
    {
        if (averages.Pictures is [var small, var fine, ..])
        {
            var mean = small with { Data = small.Data with { Values = averages.Curve(Pixels).Values() } };
            result.Pictures.Add(averages.Count == 1 ? fine : mean);
        }
    }

    /// <summary>The picture with at most this many points a side.</summary>
    public static Picture Shrink(Picture picture, int mostPoints)
    {
        var data = picture.Data;
        var across = (data.Columns - 1) / mostPoints + 1;
        var down = (data.Rows - 1) / mostPoints + 1;
        var (columns, rows) = (data.Columns / across, data.Rows / down);
        var box = new Box(columns * across * data.Dx, rows * down * data.Dy);
        var small = new Grid<double>(box, columns, rows, new double[columns * rows]);
        for (var row = 0; row < rows * down; row++)
        {
            for (var column = 0; column < columns * across; column++)
            {
                small[row / down, column / across] += data[row, column] / (across * down);
            }
        }

        return picture with
        {
            Data = small,
            Left = picture.Left + (across - 1) * data.Dx / 2,
            Bottom = picture.Bottom + (down - 1) * data.Dy / 2,
        };
    }
}
