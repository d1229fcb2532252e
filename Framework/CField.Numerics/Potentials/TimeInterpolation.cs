namespace CField.Numerics;

/// <summary>
/// Spares most evaluations of a moving potential, which changes little from one stage of a step to the next. Time is
/// cut into long intervals, and each is halved until a <see cref="ChebyshevSeries"/> holds the potential on it. Round a
/// jump or a kink no series does, and there the potential is evaluated at the very time that is asked for. The
/// intervals do not depend on what was asked before, so a resumed run has the same bits.
/// </summary>
/// <typeparam name="TTable">What the user makes of a series.</typeparam>
internal sealed class TimeInterpolation<TTable>
    where TTable : class
{
    // In units of the time in which the fastest mode turns by a radian.
    private const double LongestInterval = 256;
    private const double ShortestInterval = 8;
    private const double ProbeSpacing = 2;

    // A series whose last terms are within the allowed error can be off by a few times as much.
    private const double ProbeMargin = 4;

    // The stages of a step go back and forth across the end of an interval.
    private const int TablesKept = 2;
    private const int MostVerdictsKept = 4096;

    private readonly List<((double Start, double Length) Interval, TTable Table)> tables = [];
    private readonly HashSet<(double Start, double Length)> rough = [];

    /// <summary>The numbers at a time.</summary>
    public required Func<double, double[]> Values { get; init; }

    /// <summary>
    /// The same on few points. It is cheap, and tells of a pulse that falls between the series' points.
    /// </summary>
    public required Func<double, double[]> Probe { get; init; }

    /// <summary>As <see cref="Trap.Corners"/>. They tell of a pulse that is too short even for the probe.</summary>
    public required Func<double, double, double, IEnumerable<double>> Corners { get; init; }

    /// <summary>The error that is allowed, given the greatest size of any number.</summary>
    public required Func<double, double> Allowed { get; init; }

    /// <summary>Lays a series out for use.</summary>
    public required Func<ChebyshevSeries, TTable> Prepare { get; init; }

    /// <summary>The time in which the fastest mode turns by a radian.</summary>
    public required double TimeUnit { get; init; }

    /// <summary>The table of a series that holds at this time.</summary>
    public TTable At(double time)
    {
        foreach (var ((start, length), table) in tables)
        {
            if (Math.Floor(time / length) * length == start)
            {
                return table;
            }
        }

        for (var units = LongestInterval; units >= ShortestInterval; units /= 2)
        {
            var length = units * TimeUnit;
            var interval = (Math.Floor(time / length) * length, length);
            if (!rough.Contains(interval) && NewTable(interval) is { } table)
            {
                return table;
            }
        }

        return Prepare(new(time, 0, [Values(time)], 0));
    }

    private TTable? NewTable((double Start, double Length) interval)
    {
        if (Fit(interval.Start, interval.Length) is not { } series)
        {
            if (rough.Count == MostVerdictsKept)
            {
                rough.Clear();
            }

            rough.Add(interval);
            return null;
        }

        tables.RemoveRange(0, Math.Max(tables.Count + 1 - TablesKept, 0));
        tables.Add((interval, Prepare(series)));
        return tables[^1].Table;
    }

    private ChebyshevSeries? Fit(double start, double length)
    {
        try
        {
            return LooksSmooth(start, length) ? ChebyshevSeries.Fit(Values, start, length, Allowed) : null;
        }
        catch (InputException)
        {
            // The interval may reach past the end of the run, where the potential need have no value.
            return null;
        }
    }

    private bool LooksSmooth(double start, double length)
    {
        if (
            Corners(start, start + length, TimeUnit).Any()
            || ChebyshevSeries.Fit(Probe, start, length, Allowed) is not { } series
        )
        {
            return false;
        }

        var probes = (int)Math.Round(length / (ProbeSpacing * TimeUnit));
        return Enumerable
            .Range(0, probes)
            .Select(probe => start + length * (probe + 0.5) / probes)
            .All(time => series.Error(time, Probe(time)) <= ProbeMargin * series.Allowed);
    }
}
