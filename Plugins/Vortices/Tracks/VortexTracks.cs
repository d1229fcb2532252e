using static System.FormattableString;

namespace CField.Vortices;

/// <summary>
/// Follows every vortex through a trajectory. A track that starts after the first frame is a birth, and one that ends
/// before the last is a death. A lifetime is the number of frames that a vortex is seen in, times their interval.
/// </summary>
[Plugin(
    "vortex-tracks",
    "Follows vortices from frame to frame: their tracks, births, deaths, lifetimes and mean squared displacement.",
    ResultsVersion = 1,
    Method = "Vortices of equal charge in successive frames were linked at the least sum of squared distances.",
    Gives = "N_tracks births deaths lifetime track x y charge first_sample last_sample born died lag msd"
)]
internal sealed class VortexTracks(VortexTracks.Options options) : ITimeObservable
{
    // More doubtful links than this share spoil lifetimes and displacements.
    private const double DoubtfulShare = 0.1;

    private static readonly Label[] TrackColumns = ["track", "x [um]", "y [um]", "charge", "t [ms]", "shot"];
    private static readonly Label[] LifeColumns =
    [
        "track",
        "charge",
        "first_sample",
        "last_sample",
        "born",
        "died",
        "shot",
    ];

    public double RelativeCost => 100;

    public void Measure(Trajectory trajectory, Measurements into)
    {
        if (trajectory.Count < 2)
        {
            throw new NotApplicableException("it needs at least two frames");
        }

        into.AddList("tracks", TrackColumns);
        into.AddList("lifetimes", LifeColumns);
        var lags = Math.Min(options.Lags, trajectory.Count - 1);
        var (deaths, wholeLives, framesLived) = (0, 0, 0.0);
        (Tracker Tracker, Sample First)? run = null;
        Sample? last = null;
        foreach (var frame in trajectory.Frames)
        {
            run ??= (new(frame.Gas, options.Reach, lags), last = frame);
            var vortices = GaussianFilter.Vortices(frame, options.Width, options);
            foreach (var track in run.Value.Tracker.Advance(vortices))
            {
                RecordLife(track, run.Value.First, died: true, into);
                deaths++;
                wholeLives += track.FirstFrame > 0 ? 1 : 0;
                framesLived += track.FirstFrame > 0 ? track.Frames : 0;
            }

            RecordPlaces(run.Value.Tracker.Alive, vortices, frame, into);
            last = frame;
        }

        var (tracker, first) = run!.Value;
        tracker.Alive.ForEach(track => RecordLife(track, first, died: false, into));
        into.Add("N_tracks", deaths + tracker.Alive.Count);
        into.Add("births", wholeLives + tracker.Alive.Count(track => track.FirstFrame > 0));
        into.Add("deaths", deaths);
        into.Add("whole_lives", wholeLives);
        into.Add("frames_lived", framesLived);
        into.Add("links", tracker.Links);
        into.Add("doubtful_links", tracker.DoubtfulLinks);
        if ((TimeOf(last!) - TimeOf(first)) / (trajectory.Count - 1) is { } interval)
        {
            into.Add("interval", interval);
        }

        double[] steps = [.. Enumerable.Range(1, lags).Select(lag => (double)lag)];
        into.Add("lag", steps, "squares", tracker.SquaredDisplacements);
        into.Add("lag", steps, "counts", tracker.Displacements);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        // A stack without times is measured in frames.
        var (interval, unit) = averages.Has("interval") ? (averages["interval"].Value, "ms") : (1, "frames");
        var lifetime =
            averages["whole_lives"].Value > 0
                ? averages["frames_lived"] / averages["whole_lives"] * interval
                : Estimate.None("no vortex was both born and lost during the run");
        var result = new StepResult()
            .Add("N_tracks", averages["N_tracks"])
            .Add("births", averages["births"])
            .Add("deaths", averages["deaths"])
            .Add(new("lifetime", unit), lifetime);

        var lists = averages.Lists;
        var (tracks, lives) = (
            lists.First(list => list.Name == "tracks"),
            lists.First(list => list.Name == "lifetimes")
        );
        var numbers = Numbering(lives);
        string[] shown =
            unit == "ms" ? ["sample", "x", "y", "charge", "t", "shot"] : ["sample", "x", "y", "charge", "shot"];
        var frames = lives
            .Find("last_sample")!
            .Values()
            .Zip(lives.Find("first_sample")!.Values(), (end, start) => end - start + 1);
        var livesInOrder = Renumbered(lives, numbers, [.. LifeColumns.Skip(1).Select(label => label.Name)]);
        result.Tables.Add(Renumbered(tracks, numbers, shown));
        result.Tables.Add(
            livesInOrder with
            {
                Columns =
                [
                    .. livesInOrder.Columns,
                    Column.Exact(new("lifetime", unit), frames.Select(count => count * interval)),
                ],
            }
        );
        result.Tables.Add(Displacement(averages, interval, unit));

        result.Notes.Add(
            "The mean lifetime is of vortices that were both born and lost during the run, so long lives are missed."
        );
        options.DescribeRegion(source.Gas, result);
        if (averages["doubtful_links"].Value / averages["links"].Value is > DoubtfulShare and var share)
        {
            result.Warnings.Add(
                Invariant($"In {100 * share:F0}% of the links another vortex was nearly as close, ")
                    + "so identities are in doubt. Shorten the interval between frames, "
                    + "or set 'width' to follow only unpaired vortices."
            );
        }

        return result;
    }

    private static void RecordLife(Track track, Sample first, bool died, Measurements into)
    {
        var start = first.Index + track.FirstFrame;
        var (born, end) = (track.FirstFrame > 0 ? 1 : 0, start + track.Frames - 1);
        into.AddRow("lifetimes", LifeColumns, track.Number, track.Charge, start, end, born, died ? 1 : 0, first.Shot);
    }

    /// <summary>For each shot, the number of tracks in the shots before it.</summary>
    private static Dictionary<double, int> Numbering(Table lives)
    {
        var (before, total) = (new Dictionary<double, int>(), 0);
        foreach (var (shot, count) in lives.Find("shot")!.Values().CountBy(shot => shot))
        {
            before[shot] = total;
            total += count;
        }

        return before;
    }

    private static Table Renumbered(Table list, Dictionary<double, int> before, string[] columns)
    {
        var numbers = list.Find("track")!
            .Values()
            .Zip(list.Find("shot")!.Values(), (track, shot) => track + before[shot]);
        return new(list.Name, [Column.Exact("track", numbers), .. columns.Select(name => list.Find(name)!)]);
    }

    private static Table Displacement(Averages averages, double interval, string unit)
    {
        var (squares, counts) = (averages.Curve("squares").Cells, averages.Curve("counts").Cells);
        var lags = Enumerable.Range(1, counts.Count(count => count.Value > 0)).ToList();
        return new(
            "msd",
            [
                Column.Exact(new("lag", unit), lags.Select(lag => lag * interval)),
                new(new("msd", "um^2", "⟨Δr^{2}⟩"), lags.ConvertAll(lag => squares[lag - 1] / counts[lag - 1])),
            ]
        );
    }

    private double? TimeOf(Sample frame) => options.Interval * frame.Index ?? frame.Time * frame.Gas.Units.Millisecond;

    private void RecordPlaces(List<Track> tracks, VortexCollection vortices, Sample frame, Measurements into)
    {
        var (left, bottom) = frame.Gas.Origin();
        var time = TimeOf(frame) is { } known ? Math.Round(known, 9) : double.NaN;
        foreach (var (track, vortex) in tracks.Zip(vortices).Where(_ => options.List))
        {
            into.AddRow(
                "tracks",
                TrackColumns,
                track.Number,
                left + vortex.X,
                bottom + vortex.Y,
                track.Charge,
                time,
                frame.Shot
            );
        }
    }

    internal sealed record Options : SearchOptions
    {
        [Option(
            "The furthest that a vortex may move between frames; auto is at most half the distance between like "
                + "vortices, and a quarter of the box.",
            Unit = "um",
            Positive = true
        )]
        public double? Reach { get; init; }

        [Option(
            "The standard deviation of a Gaussian filter that removes tight pairs; 0 is off.",
            Unit = "um",
            Min = 0
        )]
        public double Width { get; init; }

        [Option(
            "The time between frames, in place of their own times; for a stack that has none.",
            Unit = "ms",
            Positive = true
        )]
        public double? Interval { get; init; }

        [Option("The longest lag of the mean squared displacement, in frames.", Min = 1, Max = 10_000)]
        public int Lags { get; init; } = 50;

        [Option("Whether to list every position of every track, which is long for a thermal gas.")]
        public bool List { get; init; } = true;
    }
}
