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
    // Once a vortex has shown its usual step, it may stray by this many of them, or by this share of the reach.
    private const double Steps = 4;
    private const double LeastShare = 1.0 / 3;
    private const int FramesToKnow = 3;

    private int frame;
    private int tracks;

    /// <summary>The tracks of the last frame's vortices, in their order.</summary>
    public List<Track> Alive { get; private set; } = [];

    public double[] SquaredDisplacements { get; } = new double[lags];

    public double[] Displacements { get; } = new double[lags];

    public int Links { get; private set; }

    /// <summary>The links for which another vortex was less than twice as far away.</summary>
    public int DoubtfulLinks { get; private set; }

    /// <summary>Takes the next frame's vortices, and returns the tracks that ended before it.</summary>
    public List<Track> Advance(IReadOnlyList<Vortex> vortices)
    {
        var candidates = Candidates(vortices);
        var links = Assignment.Solve(Alive.Count, vortices.Count, candidates);
        var choices = candidates.ToLookup(candidate => candidate.Row);
        var next = new Track?[vortices.Count];
        foreach (var (row, track) in Alive.Index().Where(pair => links[pair.Index] >= 0))
        {
            var cost = choices[row].First(candidate => candidate.Column == links[row]).Cost;
            DoubtfulLinks += choices[row].Any(other => other.Column != links[row] && other.Cost < 4 * cost) ? 1 : 0;
            Links++;
            track.Move(Way(track.Position, vortices[links[row]]), SquaredDisplacements, Displacements);
            next[links[row]] = track;
        }

        List<Track> ended = [.. Alive.Where((_, row) => links[row] < 0)];
        Alive = [.. next.Select((track, i) => track ?? new(tracks++, vortices[i], frame))];
        frame++;
        return ended;
    }

    private List<Candidate> Candidates(IReadOnlyList<Vortex> vortices)
    {
        // Half the mean distance between like vortices, beyond which a link would be a guess.
        var alike = Math.Max(1, Math.Min(Alive.Count, vortices.Count) / 2.0);
        var longest = reach ?? Math.Min(gas.Box.ShortSide / 4, Math.Sqrt(gas.Box.Area / alike) / 2);
        var (columns, rows) = (Cells(gas.Box.Width, longest), Cells(gas.Box.Height, longest));
        (int, int) CellOf(double x, double y, int right = 0, int up = 0) =>
            (
                Wrap((int)Math.Floor(x / gas.Box.Width * columns) + right, columns),
                Wrap((int)Math.Floor(y / gas.Box.Height * rows) + up, rows)
            );

        var inCell = Enumerable.Range(0, vortices.Count).ToLookup(i => CellOf(vortices[i].X, vortices[i].Y));
        List<Candidate> candidates = [];
        foreach (var (row, track) in Alive.Index())
        {
            var isKnown = reach is null && track.Frames >= FramesToKnow;
            var allowed = isKnown ? Math.Clamp(Steps * track.UsualStep, LeastShare * longest, longest) : longest;
            var near =
                from centre in new[] { track.Position, track.Ahead }
                from right in new[] { -1, 0, 1 }
                from up in new[] { -1, 0, 1 }
                select CellOf(centre.Real, centre.Imaginary, right, up);
            foreach (var column in near.Distinct().SelectMany(cell => inCell[cell]))
            {
                var vortex = vortices[column];
                var distance = Math.Min(Way(track.Position, vortex).Magnitude, Way(track.Ahead, vortex).Magnitude);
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
    private Complex Way(Complex from, Vortex to)
    {
        var (dx, dy) = (to.X - from.Real, to.Y - from.Imaginary);
        return gas.Periodic
            ? new(Math.IEEERemainder(dx, gas.Box.Width), Math.IEEERemainder(dy, gas.Box.Height))
            : new(dx, dy);
    }
}
