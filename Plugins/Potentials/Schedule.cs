using static System.FormattableString;

namespace CField.Potentials;

/// <summary>A potential's strength, and its centre in µm, at a time in ms.</summary>
internal readonly record struct Placement(double Time, double Strength, double X, double Y);

/// <summary>Interpolates a potential's strength and centre between the entries of its schedule.</summary>
internal sealed class Schedule
{
    // Equal steps get the area of a ramp right to 1e-4 if it lasts this many of them.
    private const int StepsPerRamp = 32;

    private readonly List<Placement> entries;
    private readonly Ramp ramp;

    public Schedule(PlacementOptions options)
    {
        ramp = options.Ramp;
        entries = [new(Time: 0, Strength: 1, options.Centre[0], options.Centre[1])];
        foreach (var entry in options.Schedule)
        {
            var last = entries[^1];
            if (entry.At < last.Time)
            {
                throw new InputException(
                    Invariant($"the schedule's times must rise, but {entry.At:G6} ms follows {last.Time:G6} ms"),
                    "schedule"
                );
            }

            var (x, y) = entry.Centre is { } centre ? (centre[0], centre[1]) : (last.X, last.Y);
            entries.Add(new(entry.At, entry.Strength ?? last.Strength, x, y));
        }
    }

    public bool Moves => entries[^1].Time > 0;

    /// <summary>The ends of every jump, short hold and short ramp, with enough times within the ramp.</summary>
    public IEnumerable<double> Corners(double start, double finish, double timeStep) =>
        from pair in entries.Zip(entries.Skip(1))
        let length = pair.Second.Time - pair.First.Time
        where pair.Second.Time > 0 && pair.Second.Time >= start && pair.First.Time <= finish
        where length < StepsPerRamp * timeStep
        let isRamp = length > 0 && pair.First with { Time = 0 } != pair.Second with { Time = 0 }
        let parts = isRamp ? StepsPerRamp : 1
        from part in Enumerable.Range(0, parts + 1)
        let time = pair.First.Time + length * part / parts
        where time >= start && time <= finish
        select time;

    public Placement At(double time)
    {
        time = Math.Max(time, 0);
        var next = entries.FindIndex(entry => entry.Time > time);
        if (next < 0)
        {
            return entries[^1];
        }

        var (from, to) = (entries[next - 1], entries[next]);
        var elapsed = (time - from.Time) / (to.Time - from.Time);
        var done = ramp == Ramp.Smooth ? (1 - double.CosPi(elapsed)) / 2 : elapsed;
        return new(
            time,
            double.Lerp(from.Strength, to.Strength, done),
            double.Lerp(from.X, to.X, done),
            double.Lerp(from.Y, to.Y, done)
        );
    }
}
