using static System.FormattableString;

namespace CField.Fitters;

[Plugin("value-at", "Reads a curve at a chosen x, such as a time, between its two nearest points.", ResultsVersion = 1)]
internal sealed class ValueAt(ValueAt.Options options) : IFitter
{
    private readonly (double Value, string Unit) at = Units.Read(options.At)
        ?? throw new InputException($"'{options.At}' is no number", "at");

    public IReadOnlyList<Label> Parameters => [options.Name];

    public Fit Fit(Curve curve)
    {
        if (curve.XLabel is { } axis && at.Unit != (axis.Unit ?? "") && at.Unit.Length > 0)
        {
            throw new InputException($"'{options.At}' does not measure {axis.Heading}", "at");
        }

        var (x, y) = (curve.X, curve.Y);
        var next = Array.FindIndex(x, place => place >= at.Value - 1e-9 * Math.Abs(at.Value));
        return next < 0 || (next == 0 && x[0] > at.Value + 1e-9 * Math.Abs(at.Value))
            ? CField.Fit.None(Invariant($"the curve does not reach {options.At}"))
            : new([
                next == 0
                    ? y[0]
                    : double.Lerp(y[next - 1], y[next], (at.Value - x[next - 1]) / (x[next] - x[next - 1])),
            ]);
    }

    internal sealed record Options
    {
        [Option("The x, with its unit.")]
        public required string At { get; init; }

        [Option("What to call the result, with any unit in brackets.")]
        public string Name { get; init; } = "value";
    }
}

[Plugin(
    "first-crossing",
    "Finds the x, such as a time, at which a curve first rises or falls through a level.",
    ResultsVersion = 1
)]
internal sealed class FirstCrossing(FirstCrossing.Options options) : IFitter
{
    public IReadOnlyList<Label> Parameters => [options.Name];

    public Fit Fit(Curve curve)
    {
        var (x, y) = (curve.X, curve.Y);
        var next = Array.FindIndex(y, value => (value - options.Level) * (y[0] - options.Level) <= 0);
        return next < 0
            ? CField.Fit.None(Invariant($"the curve never reaches {options.Level}"))
            : new([
                next == 0
                    ? x[0]
                    : double.Lerp(x[next - 1], x[next], (options.Level - y[next - 1]) / (y[next] - y[next - 1])),
            ]);
    }

    internal sealed record Options
    {
        [Option("The level, in the curve's own unit.")]
        public required double Level { get; init; }

        [Option("What to call the result, with any unit in brackets.")]
        public string Name { get; init; } = "crossing";
    }
}
