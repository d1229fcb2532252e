namespace CField.Interference;

/// <summary>The part of an image that holds atoms.</summary>
/// <param name="Columns">Its columns.</param>
/// <param name="Peak">The greatest height of its envelope above the background.</param>
/// <param name="Strips">
/// Its columns, averaged in strips that are narrow enough to keep fringes whose phase wanders.
/// </param>
internal sealed record Cloud(Range Columns, double Peak, Grid<double> Strips)
{
    private const int MostStrips = 32;

    // The cloud ends where its height falls below this part of the peak: further out, noise swamps the contrast.
    private const double Edge = 0.25;

    /// <summary>The run of columns round the densest one; null if nothing rises above the background.</summary>
    public static Cloud? Find(Grid<double> image)
    {
        if (Envelope.BestMatch(image.RowMeans()) is not { } envelope)
        {
            return null;
        }

        // Each column gets its own background here, so that an uneven one does not count as atoms.
        var shape = envelope.Shape(image.Rows);
        var mean = shape.Average();
        var weights = Array.ConvertAll(shape, value => value - mean);
        var cloud = Of(image, image.Project(weights, 0));
        return cloud is null ? null : cloud with { Peak = cloud.Peak / ImageSums.Dot(weights, weights) };
    }

    /// <summary>All columns, for a fit that comes before the cloud is known.</summary>
    public static Cloud Whole(Grid<double> image)
    {
        var strips = image.Strips(.., MostStrips);
        return new(..image.Columns, strips.Values.Max() - strips.Values.Min(), strips);
    }

    /// <summary>The run of columns round the highest one; null if none is above zero.</summary>
    public static Cloud? Of(Grid<double> image, double[] heights)
    {
        heights = Smooth(heights, 1 + image.Columns / 100);
        var peak = heights.Max();
        if (!(peak > 0))
        {
            return null;
        }

        var densest = Array.IndexOf(heights, peak);
        var first = Array.FindLastIndex(heights, densest, height => height < Edge * peak) + 1;
        var end = Array.FindIndex(heights, densest, height => height < Edge * peak);
        var columns = first..(end < 0 ? image.Columns : end);
        return new(columns, peak, image.Strips(columns, MostStrips));
    }

    /// <summary>
    /// The profile in µm, from each column's height A, amplitude A·c·e^{iθ}, and the error of that amplitude's parts.
    /// </summary>
    public FringeProfile Profile(
        Grid<double> image,
        FringeModel model,
        Func<int, (double Height, Complex Amplitude, double Error)> column
    )
    {
        double[] contrast = [.. Enumerable.Repeat(double.NaN, image.Columns)];
        double[] phase = [.. contrast];
        double[] noise = [.. contrast];
        for (var x = Columns.Start.Value; x < Columns.End.Value; x++)
        {
            var (height, amplitude, error) = column(x);
            if (height > Edge / 4 * Peak)
            {
                contrast[x] = amplitude.Magnitude / height;
                phase[x] = amplitude.Phase;
                noise[x] = error / height;
            }
        }

        var (centre, width, _) = model.Envelope;
        return new(
            image.Dx,
            contrast,
            phase,
            2 * Math.PI / model.WaveNumber * image.Dy,
            centre * image.Dy,
            width * image.Dy
        )
        {
            Noise = noise,
        };
    }

    private static double[] Smooth(double[] values, int reach) =>
        [.. values.Select((_, i) => values[Math.Max(0, i - reach)..Math.Min(values.Length, i + reach + 1)].Average())];
}
