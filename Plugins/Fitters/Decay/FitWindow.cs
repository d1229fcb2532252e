using static System.FormattableString;

namespace CField.Fitters;

/// <summary>The range of distances over which a decay is fitted.</summary>
internal sealed class FitWindow
{
    private const int FewestPoints = 4;

    // A point on an end of the range, to round-off, is inside.
    private const double Slack = 1e-9;

    private readonly Distance start;
    private readonly Distance end;

    public FitWindow(IReadOnlyList<Distance> range)
    {
        if (
            range is not [{ Value: > 0 } first, { Value: > 0 } second]
            || (first.Unit == second.Unit && first.Value >= second.Value)
        )
        {
            throw new InputException("the range must be two positive lengths, the shorter first", "range");
        }

        (start, end) = (first, second);
    }

    /// <summary>
    /// Applies <paramref name="fit"/> to the x and y inside the window, and adds the window and its warnings to the
    /// outcome.
    /// </summary>
    /// <param name="curve">All the points.</param>
    /// <param name="halfBox">Where a periodic correlation turns round; null if it does not.</param>
    /// <param name="fit">The fit.</param>
    public Fit Apply(Curve curve, double? halfBox, Func<double[], double[], Fit> fit)
    {
        double from = start.In(curve.Gas);
        double asked = end.In(curve.Gas);
        double to = Math.Min(asked, halfBox ?? asked);
        var clipped = to < asked * (1 - Slack);
        int[] inside =
        [
            .. Enumerable
                .Range(0, curve.X.Length)
                .Where(i => curve.X[i] >= from * (1 - Slack) && curve.X[i] <= to * (1 + Slack)),
        ];
        if (inside.DistinctBy(i => curve.X[i]).Count() < FewestPoints)
        {
            var remark = clipped ? ", which is half the box" : "";
            return Fit.None(
                Invariant($"fewer than {FewestPoints} points lie between {from:G3} um and {to:G3} um{remark}")
            );
        }

        var outcome = fit(Array.ConvertAll(inside, i => curve.X[i]), Array.ConvertAll(inside, i => curve.Y[i]));
        return outcome with
        {
            From = curve.X[inside[0]],
            To = curve.X[inside[^1]],
            Warnings = clipped
                ?
                [
                    Invariant($"The fit range is clipped at half the box, {to:G3} um, where the periodic boundary ")
                        + "flattens the decay. Raise 'box', or shorten 'range'.",
                ]
                : [],
        };
    }

    /// <summary>As the other overload, for a correlation function that is averaged over angles.</summary>
    public Fit Apply(Curve curve, Func<double[], double[], Fit> fit) =>
        Apply(curve, curve.Gas is { Periodic: true } gas ? gas.Box.ShortSide / 2 : null, fit);
}
