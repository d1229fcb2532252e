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
        var small = picture.Shrunk(MostPoints);
        var values = small.Data.Values;
        into.Add("pixel", [.. Enumerable.Range(0, values.Length).Select(i => (double)i)], Pixels, values);
        if (sample.Index == 0)
        {
            into.Keep(small);
            into.Keep(picture.Shrunk(4 * MostPoints));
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
}
