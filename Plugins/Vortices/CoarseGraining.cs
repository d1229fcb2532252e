using static System.FormattableString;

namespace CField.Vortices;

[Plugin(
    "coarse-graining",
    "Counts the vortices that are left against the width of a Gaussian filter.",
    ResultsVersion = 2,
    Gives = "width count count_first"
)]
internal sealed class CoarseGraining(CoarseGraining.Options options) : IObservable
{
    private readonly double[] widths =
        options.Widths.Count > 0
            ? [.. options.Widths.Distinct().Order()]
            : throw new InputException("give at least one filter width", "widths");

    public double RelativeCost => 110;

    public void Measure(Sample sample, Measurements into)
    {
        var counts = Array.ConvertAll(widths, width => (double)GaussianFilter.Vortices(sample, width, options).Count);
        into.Add("width [um]", widths, "count", counts);
        if (sample.Index == 0)
        {
            into.Add("width [um]", widths, "count_first", counts);
            foreach (var width in options.Pictures)
            {
                var title = Invariant($"σ = {width:G4} µm");
                var smooth = GaussianFilter.Apply(sample, width);
                var vortices = GaussianFilter.Vortices(sample, width, options);
                into.Keep(PhasePicture.Of(smooth, vortices, title, sample.Gas, options.Region(sample)));
            }
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        result.Tables[0] = new(
            "count",
            [
                averages.Axis("count"),
                averages.Curve("count"),
                Column.Exact("count_first", averages.Curve("count_first").Values()),
            ]
        );
        options.DescribeRegion(source.Gas, result);
        return result;
    }

    internal sealed record Options : SearchOptions
    {
        [Option("The filter's standard deviations; 0 is no filter.", Unit = "um", Min = 0)]
        public IReadOnlyList<double> Widths { get; init; } = [0, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10];

        [Option("The widths at which the first sample's phase is kept as a picture.", Unit = "um", Min = 0)]
        public IReadOnlyList<double> Pictures { get; init; } = [0, 1, 2.5, 5];
    }
}
