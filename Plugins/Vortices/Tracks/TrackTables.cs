namespace CField.Vortices;

/// <summary>
/// The tables of <see cref="VortexTracks"/>. Each shot numbers its tracks from 0, and here the numbers run on through
/// all shots.
/// </summary>
internal sealed class TrackTables
{
    private readonly Averages averages;
    private readonly Table positions;
    private readonly Table lives;
    private readonly Dictionary<double, int> tracksBeforeShot = [];

    public TrackTables(Averages averages)
    {
        this.averages = averages;
        positions = averages.Lists.First(list => list.Name == "tracks");
        lives = averages.Lists.First(list => list.Name == "lifetimes");

        var tracksSoFar = 0;
        foreach (var (shot, tracks) in ValuesOf(lives, "shot").CountBy(shot => shot))
        {
            tracksBeforeShot[shot] = tracksSoFar;
            tracksSoFar += tracks;
        }
    }

    /// <summary>The time from one frame to the next, in <see cref="TimeUnit"/>.</summary>
    public double Interval => HasTimes ? averages["interval"].Value : 1;

    /// <summary>A stack without times is measured in frames.</summary>
    public string TimeUnit => HasTimes ? "ms" : "frames";

    private bool HasTimes => averages.Has("interval");

    /// <summary>A row for each vortex in each frame.</summary>
    public Table Positions()
    {
        string[] time = HasTimes ? ["t"] : [];
        return new(positions.Name, Renumbered(positions, ["sample", "x", "y", "charge", .. time, "shot"]));
    }

    /// <summary>A row for each track.</summary>
    public Table Lifetimes()
    {
        var lifetimes = ValuesOf(lives, "intervals").Select(intervals => intervals * Interval);

        var columns = Renumbered(lives, ["charge", "first_sample", "last_sample", "born", "died", "shot"]);
        columns.Add(Column.Exact(new("lifetime", TimeUnit), lifetimes));
        return new(lives.Name, columns);
    }

    /// <summary>⟨Δr²⟩ against the lag, as far as any track lasted.</summary>
    public Table MeanSquaredDisplacement()
    {
        var sums = averages.Curve("squares").Cells;
        var counts = averages.Curve("counts").Cells;
        var lags = Enumerable.Range(1, counts.Count).Where(lag => counts[lag - 1].Value > 0).ToList();

        var time = Column.Exact(new("lag", TimeUnit), lags.Select(lag => lag * Interval));
        var means = lags.ConvertAll(lag => sums[lag - 1] / counts[lag - 1]);
        return new("msd", [time, new(new("msd", "um^2", "⟨Δr^{2}⟩"), means)]);
    }

    private static double[] ValuesOf(Table table, string column) => table.Find(column)!.Values();

    /// <summary>The track's number among all shots, and then the named columns.</summary>
    private List<Column> Renumbered(Table list, string[] names)
    {
        var numbers = ValuesOf(list, "track")
            .Zip(ValuesOf(list, "shot"), (track, shot) => track + tracksBeforeShot[shot]);
        return [Column.Exact("track", numbers), .. names.Select(name => list.Find(name)!)];
    }
}
