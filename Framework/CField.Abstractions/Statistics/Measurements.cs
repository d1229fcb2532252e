namespace CField;

/// <summary>Receives what an observable finds in each sample. The host averages it.</summary>
public sealed class Measurements
{
    internal Measurements() { }

    internal MeasuredBlock Block { get; init; } = new();

    internal int Index { get; set; }

    internal string? SampleName { get; set; }

    /// <summary>The sample's time or index, if each number is to be kept as well as averaged.</summary>
    internal double? SeriesPosition { get; set; }

    /// <summary>Records one number.</summary>
    public void Add(Label label, double value)
    {
        var track = Block.Track(label, null, null, 1);
        track.Sums.Add([value]);
        track.Gaps += double.IsFinite(value) ? 0 : 1;
        if (SeriesPosition is { } position)
        {
            track.Series.Add([position, value]);
        }
    }

    /// <summary>
    /// Records a curve. Every sample must give the same <paramref name="xs"/>; a NaN in <paramref name="ys"/> is left
    /// out of that point's mean.
    /// </summary>
    public void Add(Label x, ReadOnlySpan<double> xs, Label y, ReadOnlySpan<double> ys)
    {
        if (xs.Length != ys.Length)
        {
            throw new StepFailedException(
                $"the curve '{y.Name}' has {ys.Length} values for {xs.Length} values of '{x.Name}'"
            );
        }

        Block.Track(y, x, xs, ys.Length).Sums.Add(ys);
    }

    /// <summary>
    /// Adds a row to a list that is kept as it is, such as vortex positions. The host adds the column <c>sample</c>.
    /// </summary>
    public void AddRow(string table, IReadOnlyList<Label> columns, params ReadOnlySpan<double> cells)
    {
        if (cells.Length != columns.Count)
        {
            throw new StepFailedException($"a row of '{table}' has {cells.Length} cells for {columns.Count} columns");
        }

        AddList(table, columns);
        Block.Lists.First(list => list.Name == table).Rows.Add([Index, .. cells]);
    }

    /// <summary>Makes sure that a list is written, even if it gets no rows.</summary>
    public void AddList(string table, IReadOnlyList<Label> columns)
    {
        if (Block.Lists.All(list => list.Name != table))
        {
            Block.Lists.Add(new(table, [.. columns], []));
        }
    }

    /// <summary>Keeps a picture. Keep only a few, chosen by <see cref="Sample.Index"/>.</summary>
    public void Keep(Picture picture) => Block.Pictures.Add(picture);

    /// <summary>Names this sample in a warning, as left out. Record no numbers for it.</summary>
    public void Skip(string reason) => Block.Skipped.Add(new(SampleName ?? $"sample {Index}", reason));
}

/// <summary>All that one observable recorded in one block of samples.</summary>
internal sealed record MeasuredBlock
{
    public List<MeasuredTrack> Tracks { get; init; } = [];

    public List<MeasuredList> Lists { get; init; } = [];

    public List<Picture> Pictures { get; init; } = [];

    public List<SkippedSample> Skipped { get; init; } = [];

    /// <summary>Whether the samples have times.</summary>
    public bool IsTimed { get; set; }

    public MeasuredTrack Track(Label label, Label? axis, ReadOnlySpan<double> positions, int length)
    {
        var track = Tracks.Find(known => known.Label.Name == label.Name);
        if (track is null)
        {
            Tracks.Add(track = new(label, axis, positions.ToArray(), RunningSums.Empty(length)));
        }

        track.RequirePositions(positions);
        return track;
    }
}

internal sealed record MeasuredTrack(Label Label, Label? Axis, double[] Positions, RunningSums Sums)
{
    /// <summary>How many samples gave a number that was not finite.</summary>
    public int Gaps { get; set; }

    /// <summary>Pairs of position and value, one for each sample.</summary>
    public List<double[]> Series { get; init; } = [];

    public IEnumerable<(double Position, double Value)> Points() => Series.Select(pair => (pair[0], pair[1]));

    public void RequirePositions(ReadOnlySpan<double> positions)
    {
        if (!positions.SequenceEqual(Positions))
        {
            throw new StepFailedException(
                $"'{Label.Name}' was measured at different points in different samples, so it cannot be averaged"
            );
        }
    }
}

internal sealed record MeasuredList(string Name, Label[] Columns, List<double[]> Rows);

internal sealed record SkippedSample(string Name, string Reason);
