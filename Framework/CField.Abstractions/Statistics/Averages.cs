namespace CField;

/// <summary>The means of all that an observable recorded, with errors.</summary>
public sealed class Averages
{
    private readonly IReadOnlyList<MeasuredBlock> blocks;
    private readonly string source;

    internal Averages(IReadOnlyList<MeasuredBlock> blocks, int count, string source)
    {
        this.blocks = blocks;
        this.source = source;
        Count = count - blocks.Sum(block => block.Skipped.Count);
    }

    /// <summary>The number of samples that were not skipped.</summary>
    public int Count { get; }

    /// <summary>The pictures that were kept, in sample order.</summary>
    public IReadOnlyList<Picture> Pictures => [.. blocks.SelectMany(block => block.Pictures)];

    /// <summary>The lists made by <see cref="Measurements.AddRow"/>.</summary>
    public IReadOnlyList<Table> Lists =>
        [
            .. blocks
                .SelectMany(block => block.Lists)
                .GroupBy(list => list.Name)
                .Select(parts => new Table(
                    parts.Key,
                    [
                        .. parts
                            .First()
                            .Columns.Prepend("sample")
                            .Select(
                                (label, i) =>
                                    Column.Exact(label, parts.SelectMany(part => part.Rows).Select(row => row[i]))
                            ),
                    ]
                )),
        ];

    internal IEnumerable<MeasuredTrack> Tracks =>
        blocks.SelectMany(block => block.Tracks).DistinctBy(track => track.Label.Name);

    /// <summary>The mean of a number; "no value" if it was never recorded.</summary>
    public Estimate this[string name] =>
        Curve(name).Cells is [var mean, ..] ? mean : Estimate.None($"no sample gave {name}");

    /// <summary>
    /// Measures samples on this thread, as the host would. Averages with the same <paramref name="source"/> count as
    /// correlated.
    /// </summary>
    public static Averages Of(
        IReadOnlyList<Sample> samples,
        Action<Sample, Measurements> measure,
        string source = "samples"
    ) => Of(samples.Count, source, (index, into) =>
        {
            into.SampleName = samples[index].Name;
            measure(samples[index], into);
        });

    /// <summary>
    /// The mean of one number for each sample, for what can be measured only in a later pass over them.
    /// </summary>
    public Estimate MeanOf(IReadOnlyList<double> series) => Estimate.Mean(series, source);

    /// <summary>Whether a number or curve was recorded.</summary>
    public bool Has(string name) => Tracks.Any(track => track.Label.Name == name);

    /// <summary>The mean of a curve, point by point; empty if it was never recorded.</summary>
    public Column Curve(string name)
    {
        var parts = Parts(name);
        if (parts.Find(part => part is not null) is not { } first)
        {
            return new(name, []);
        }

        parts.ForEach(part => part?.RequirePositions(first.Positions));
        var sums = parts.ConvertAll(part => part?.Sums);
        return new(
            first.Label,
            [.. Enumerable.Range(0, first.Sums.Counts.Length).Select(i => RunningSums.Mean(sums, i, source))]
        );
    }

    /// <summary>The points at which a curve was recorded.</summary>
    public Column Axis(string name) =>
        Tracks.FirstOrDefault(track => track.Label.Name == name) is { Axis: { } axis } found
            ? Column.Exact(axis, found.Positions)
            : new(name, []);

    /// <summary>Everything as recorded: numbers as values, lists and curves as tables, and the pictures.</summary>
    public StepResult ToResult()
    {
        var result = new StepResult();
        foreach (var track in Tracks.Where(track => track.Axis is null))
        {
            result.Add(track.Label, this[track.Label.Name]);
        }

        var curves = Tracks
            .Where(track => track.Axis is not null)
            .GroupBy(track => (track.Axis, string.Join(' ', track.Positions)), track => track.Label.Name);
        foreach (
            var table in Lists.Concat(
                curves.Select(names => new Table(names.First(), [Axis(names.First()), .. names.Select(Curve)]))
            )
        )
        {
            result.Tables.Add(table);
        }

        foreach (var picture in Pictures)
        {
            result.Pictures.Add(picture);
        }

        return result;
    }

    internal static Averages Of(int count, string source, Action<int, Measurements> measure) =>
        new(
            Blocks
                .Of(count)
                .ConvertAll(range =>
                {
                    var into = new Measurements();
                    for (into.Index = range.First; into.Index < range.First + range.Count; into.Index++)
                    {
                        measure(into.Index, into);
                    }

                    return into.Block;
                }),
            count,
            source
        );

    internal List<MeasuredTrack?> Parts(string name) =>
        [.. blocks.Select(block => block.Tracks.Find(track => track.Label.Name == name))];
}
