namespace CField.Reports;

/// <summary>
/// Joins one step's single values into a trace for each combination of the swept parameters that x does not follow.
/// </summary>
internal static class SweepTraces
{
    public static IEnumerable<Trace> Of(IEnumerable<StepInput> step, string x, string y)
    {
        var readings = new List<Reading>();
        foreach (var input in step)
        {
            if (input.Find(x) is { Estimate.HasValue: true } across && input.Find(y) is { } up)
            {
                readings.Add(new(input, across, up));
            }
        }

        var along = Followed(readings, x);
        return Split(readings, along).Select(group => Join([.. group.OrderBy(reading => reading.Position)], along, y));
    }

    /// <summary>
    /// The parameters that x follows: T follows <c>temperature</c>, although a measured T also differs a little between
    /// boxes.
    /// </summary>
    private static IReadOnlyList<string> Followed(List<Reading> readings, string x)
    {
        var points = new SweepPoints(readings.Select(reading => reading.Input.Point));
        if (points.Varying.Count == 0 || Spread(readings) == 0)
        {
            // With one value of x, the parameter that equals it is still the one that x stands for.
            return
            [
                .. points
                    .Shared.Where(shared => shared.Label.Matches(x) || shared.Number == readings[0].Position)
                    .Select(shared => shared.Label.Name),
            ];
        }

        var (name, spread) = points
            .Varying.Select(name => (name, Spread: Split(readings, [name]).Average(Spread)))
            .MaxBy(candidate => candidate.Spread);

        // No parameter changes x by itself when they all change together.
        return spread > 0 ? [name] : points.Varying;
    }

    private static double Spread(IEnumerable<Reading> readings) =>
        readings.Max(reading => reading.Position) - readings.Min(reading => reading.Position);

    private static IEnumerable<IEnumerable<Reading>> Split(List<Reading> readings, IReadOnlyList<string> along) =>
        readings.GroupBy(reading =>
            string.Join('\n', Fixed(reading.Input, along).Select(coordinate => coordinate.Text))
        );

    private static List<Coordinate> Fixed(StepInput input, IReadOnlyList<string> along) =>
        [.. input.Point.Where(coordinate => !along.Contains(coordinate.Label.Name))];

    private static Trace Join(List<Reading> readings, IReadOnlyList<string> along, string name)
    {
        var (input, x, y) = readings[0];
        double[] positions = [.. readings.Select(reading => reading.Position)];
        return new(
            input,
            Fixed(input, along),
            x.Label,
            y.Label,
            positions,
            [.. readings.Select(reading => reading.Y.Estimate)]
        )
        {
            IsBorrowed = input.Result.Find(name) is null,
            XErrors = [.. readings.Select(reading => reading.X.Estimate.Error)],
        };
    }

    private sealed record Reading(StepInput Input, Quantity X, Quantity Y)
    {
        public double Position => X.Estimate.Value;
    }
}
