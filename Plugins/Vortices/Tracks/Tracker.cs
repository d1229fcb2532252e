namespace CField.Vortices;

/// <summary>
/// Links the vortices of each frame to those of the last. Links keep the charge, and have the least sum of squared
/// distances from where a vortex was, or from where it was heading. A vortex without a link is born, or has died.
/// </summary>
/// <param name="gas">Gives the box, and whether it wraps.</param>
/// <param name="reach">The longest link in µm; null to choose it from the vortices' spacing and motion.</param>
/// <param name="lags">The longest lag of the mean squared displacement, in frames.</param>
internal sealed class Tracker(Gas gas, double? reach, int lags)
{
    // Once a track has this many frames, its links are limited to a multiple of its rms step. That limit is never
    // below a share of the longest link.
    private const int FramesForRmsStep = 3;
    private const double MostRmsSteps = 4;
    private const double LeastShare = 1.0 / 3;

    private int frame;
    private int tracks;

    /// <summary>The tracks of the last frame's vortices, in their order.</summary>
    public List<Track> Alive { get; private set; } = [];

    public SquaredDisplacements Displacements { get; } = new(lags);

    public int Links { get; private set; }

    /// <summary>The links for which another vortex was less than twice as far away.</summary>
    public int DoubtfulLinks { get; private set; }

    /// <summary>Takes the next frame's vortices and its time in intervals, and returns the tracks that ended.</summary>
    public List<Track> Advance(IReadOnlyList<Vortex> vortices, double time)
    {
        // 1. Choose the links. A row is a track that is alive, and a column is a vortex of the new frame.
        var candidates = Candidates(vortices);
        var vortexOfTrack = Assignment.Solve(Alive.Count, vortices.Count, candidates);
        var choices = candidates.ToLookup(candidate => candidate.Row);

        // 2. Move each track on to its vortex. One that has none has ended.
        var trackOfVortex = new Track?[vortices.Count];
        List<Track> ended = [];
        foreach (var (row, track) in Alive.Index())
        {
            var column = vortexOfTrack[row];
            if (column < 0)
            {
                ended.Add(track);
                continue;
            }

            Links++;
            DoubtfulLinks += HasRival(choices[row], column) ? 1 : 0;
            track.Move(Separation(track.Position, vortices[column]), time, Displacements);
            trackOfVortex[column] = track;
        }

        // 3. Each vortex that is left starts a new track.
        Alive = [.. trackOfVortex.Select((track, i) => track ?? new(tracks++, vortices[i], frame, time))];
        frame++;
        return ended;
    }

    // Costs are squared distances, so twice as far is four times the cost.
    private static bool HasRival(IEnumerable<Candidate> choices, int chosen)
    {
        var cost = choices.First(candidate => candidate.Column == chosen).Cost;
        return choices.Any(other => other.Column != chosen && other.Cost < 4 * cost);
    }

    /// <summary>In µm. Beyond half the mean distance between like vortices, a link would be a guess.</summary>
    private double LongestLink(int vortices)
    {
        var ofOneSign = Math.Max(1, Math.Min(Alive.Count, vortices) / 2.0);
        var meanDistance = Math.Sqrt(gas.Box.Area / ofOneSign);
        return reach ?? Math.Min(gas.Box.ShortSide / 4, meanDistance / 2);
    }

    /// <summary>The links that are short enough and keep the charge. Each costs (distance/longest)².</summary>
    private List<Candidate> Candidates(IReadOnlyList<Vortex> vortices)
    {
        var longest = LongestLink(vortices.Count);

        // The cells are at least one link wide, so only the 3 × 3 cells round a position need searching.
        var columns = Cells(gas.Box.Width, longest);
        var rows = Cells(gas.Box.Height, longest);
        (int, int) CellOf(double x, double y, int right = 0, int up = 0) =>
            (
                Wrap((int)Math.Floor(x / gas.Box.Width * columns) + right, columns),
                Wrap((int)Math.Floor(y / gas.Box.Height * rows) + up, rows)
            );

        var inCell = Enumerable.Range(0, vortices.Count).ToLookup(i => CellOf(vortices[i].X, vortices[i].Y));
        List<Candidate> candidates = [];
        foreach (var (row, track) in Alive.Index())
        {
            var hasRmsStep = reach is null && track.Frames >= FramesForRmsStep;
            var allowed = hasRmsStep
                ? Math.Clamp(MostRmsSteps * track.RmsStep, LeastShare * longest, longest)
                : longest;
            var near =
                from centre in new[] { track.Position, track.Predicted }
                from right in new[] { -1, 0, 1 }
                from up in new[] { -1, 0, 1 }
                select CellOf(centre.Real, centre.Imaginary, right, up);
            foreach (var column in near.Distinct().SelectMany(cell => inCell[cell]))
            {
                var vortex = vortices[column];
                var fromLast = Separation(track.Position, vortex).Magnitude;
                var fromPredicted = Separation(track.Predicted, vortex).Magnitude;
                var distance = Math.Min(fromLast, fromPredicted);
                if (vortex.Charge == track.Charge && distance < allowed)
                {
                    candidates.Add(new(row, column, Math.Pow(distance / longest, 2)));
                }
            }
        }

        return candidates;
    }

    private static int Cells(double side, double least) => (int)Math.Clamp(side / least, 1, 10_000);

    private static int Wrap(int cell, int cells) => (cell % cells + cells) % cells;

    /// <summary>The shortest way from a position to a vortex, which in a periodic box may cross an edge.</summary>
    private Complex Separation(Complex from, Vortex to)
    {
        var (dx, dy) = (to.X - from.Real, to.Y - from.Imaginary);
        return gas.Periodic
            ? new(Math.IEEERemainder(dx, gas.Box.Width), Math.IEEERemainder(dy, gas.Box.Height))
            : new(dx, dy);
    }
}
