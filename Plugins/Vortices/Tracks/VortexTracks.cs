using static System.FormattableString;

namespace CField.Vortices;

/// <summary>
/// Follows every vortex through a trajectory. A track that starts after the first frame is a birth, and one that ends
/// before the last is a death. A lifetime runs from a vortex's first frame to its last, and one interval more.
/// </summary>
[Plugin(
    "vortex-tracks",
    "Follows vortices from frame to frame: their tracks, births, deaths, lifetimes and mean squared displacement.",
    ResultsVersion = 2,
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
        "intervals",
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
        Sample? first = null;
        var clock = new FrameClock();
        Tracker? tracker = null;
        var deaths = 0;

        // A whole life is that of a vortex that is both born and lost during the run.
        var wholeLives = 0;
        var framesLived = 0.0;
        foreach (var frame in trajectory.Frames)
        {
            first ??= frame;
            clock.Tick(TimeOf(frame));
            tracker ??= new(frame.Gas, options.Reach, lags);

            var vortices = GaussianFilter.Vortices(frame, options.Width, options);
            foreach (var ended in tracker.Advance(vortices, clock.Now))
            {
                RecordLife(ended, first, died: true, into);
                deaths++;
                if (ended.WasBorn)
                {
                    wholeLives++;
                    framesLived += ended.Life;
                }
            }

            if (options.List)
            {
                RecordPositions(tracker.Alive, vortices, frame, into);
            }
        }

        var survivors = tracker!.Alive;
        foreach (var track in survivors)
        {
            RecordLife(track, first!, died: false, into);
        }

        into.Add("N_tracks", deaths + survivors.Count);
        into.Add("births", wholeLives + survivors.Count(track => track.WasBorn));
        into.Add("deaths", deaths);
        into.Add("whole_lives", wholeLives);
        into.Add("frames_lived", framesLived);
        into.Add("links", tracker.Links);
        into.Add("doubtful_links", tracker.DoubtfulLinks);
        into.Add("uneven", clock.IsEven ? 0 : 1);
        if (clock.Interval is { } interval)
        {
            into.Add("interval", interval);
        }

        double[] lagAxis = [.. Enumerable.Range(1, lags).Select(lag => (double)lag)];
        into.Add("lag", lagAxis, "squares", tracker.Displacements.Sums);
        into.Add("lag", lagAxis, "counts", tracker.Displacements.Counts);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var tables = new TrackTables(averages);
        var lifetime =
            averages["whole_lives"].Value > 0
                ? averages["frames_lived"] / averages["whole_lives"] * tables.Interval
                : Estimate.None("no vortex was both born and lost during the run");
        var result = new StepResult()
            .Add("N_tracks", averages["N_tracks"])
            .Add("births", averages["births"])
            .Add("deaths", averages["deaths"])
            .Add(new("lifetime", tables.TimeUnit), lifetime);

        result.Tables.Add(tables.Positions());
        result.Tables.Add(tables.Lifetimes());
        result.Tables.Add(tables.MeanSquaredDisplacement());

        result.Notes.Add(
            "The mean lifetime is of vortices that were both born and lost during the run, so long lives are missed."
        );
        options.DescribeRegion(source.Gas, result);
        if (averages["uneven"].Value > 0)
        {
            result.Warnings.Add(
                Invariant($"The frames are unevenly spaced in time, so 'msd' has only the pairs of frames that are a ")
                    + Invariant($"multiple of {tables.Interval:G4} ms apart. A vortex can be lost across a long gap.")
            );
        }

        var share = averages["doubtful_links"].Value / averages["links"].Value;
        if (share > DoubtfulShare)
        {
            result.Warnings.Add(
                Invariant($"In {100 * share:F0}% of the links another vortex was nearly as close, ")
                    + "so identities are in doubt. Shorten the source's 'interval', "
                    + "or set 'width' to follow only unpaired vortices."
            );
        }

        return result;
    }

    private static void RecordLife(Track track, Sample first, bool died, Measurements into)
    {
        var start = first.Index + track.FirstFrame;
        var end = start + track.Frames - 1;
        var born = track.WasBorn ? 1 : 0;
        double[] row = [track.Number, track.Charge, start, end, born, died ? 1 : 0, first.Shot, track.Life];
        into.AddRow("lifetimes", LifeColumns, row);
    }

    /// <summary>In ms: from 'interval' if that is given, else the frame's own time; null if it has none.</summary>
    private double? TimeOf(Sample frame) => options.Interval * frame.Index ?? frame.Time * frame.Gas.Units.Millisecond;

    private void RecordPositions(List<Track> tracks, VortexCollection vortices, Sample frame, Measurements into)
    {
        var (left, bottom) = frame.Gas.Origin();
        var time = TimeOf(frame) is { } known ? Math.Round(known, 9) : double.NaN;
        foreach (var (track, vortex) in tracks.Zip(vortices))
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
