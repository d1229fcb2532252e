using static System.FormattableString;

namespace CField.Potentials;

/// <summary>A potential's strength, and its centre in µm, at a time in ms.</summary>
internal readonly record struct Placement(double Time, double Strength, double X, double Y);

/// <summary>Interpolates a potential's strength and centre between the entries of its schedule.</summary>
internal sealed class Schedule
{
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
