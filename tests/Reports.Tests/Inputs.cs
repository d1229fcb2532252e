namespace CField.Reports.Tests;

/// <summary>Made-up results, shaped as the host passes them to a plotter.</summary>
internal static class Inputs
{
    /// <summary>An estimate whose error is about <paramref name="error"/>.</summary>
    public static Estimate Measured(double value, double error) =>
        Noise.Map(noise => value + (noise - Noise.Value) * error / Noise.Error);

    /// <summary>
    /// A source at one sweep point. It calls its temperature T, while the sweep calls it <c>temperature</c>.
    /// </summary>
    public static StepInput Gas(double temperature, double box = 50) =>
        new("gas", new StepResult().Add("T [nK]", temperature).Add("box [um]", box))
        {
            Point = [Swept("box [um]", box), Swept("temperature [nK]", temperature)],
        };

    public static StepInput Then(this StepInput source, string step, StepResult result) =>
        new(step, result) { Point = source.Point, Upstream = [source] };

    public static StepInput Then(this StepInput source, string step, Label label, Estimate value) =>
        source.Then(step, new StepResult().Add(label, value));

    /// <summary>A step that gathers the temperatures of one box.</summary>
    public static StepInput Gather(IEnumerable<StepInput> inputs, string step, StepResult result) =>
        new(step, result) { Upstream = [.. inputs], Point = [inputs.First().Point[0]] };

    public static Table Curve(
        string name,
        Label x,
        IEnumerable<double> positions,
        params (Label Label, Func<double, Estimate> Of)[] columns
    ) =>
        new(
            name,
            [
                Column.Exact(x, positions),
                .. columns.Select(column => new Column(column.Label, [.. positions.Select(column.Of)])),
            ]
        );

    public static double[] Steps(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(i => from + (to - from) * i / (count - 1))];

    public static Picture Picture(Label quantity, Box box, int columns, int rows, Func<double, double, double> value) =>
        new(
            quantity,
            new(
                box,
                columns,
                rows,
                [
                    .. Enumerable
                        .Range(0, rows * columns)
                        .Select(i => value(i % columns * box.Width / columns, i / columns * box.Height / rows)),
                ]
            )
        );

    public static Figure Plot(LinePlot.Options options, params IEnumerable<StepInput> inputs) =>
        new LinePlot(options).Plot([.. inputs]);

    public static Figure Show(ImagePlot.Options options, params IEnumerable<StepInput> inputs) =>
        new ImagePlot(options).Plot([.. inputs]);

    public static Figure Join(Panels.Options options, params Figure[] figures) =>
        new Panels(options).Plot([.. figures.Select(figure => new StepInput("part", new() { Figure = figure }))]);

    private static Estimate Noise { get; } =
        Estimate.Mean([.. Enumerable.Range(0, 400).Select(i => Math.Sin((double)i * i))], "noise");

    private static Coordinate Swept(Label label, double value) =>
        new(label, FormattableString.Invariant($"{value} {label.Unit}"), value);
}
