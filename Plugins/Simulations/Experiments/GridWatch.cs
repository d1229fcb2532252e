namespace CField.Simulations;

/// <summary>Notices when a gas outgrows its box, its modes or its ceiling.</summary>
internal static class GridWatch
{
    private const string Fast = "share_of_fast_atoms";
    private const string Edge = "density_at_the_edge";
    private const string Crowded = "zone_edge_is_crowded";
    private const string Clipped = "ceiling_is_reached";

    // What a shot has seen so far. Its state keeps them from one period to the next.
    private const string CrowdedKey = ShotSimulation.Prefix + Crowded;
    private const string ClippedKey = ShotSimulation.Prefix + Clipped;
    private const string FirstClippedKey = ShotSimulation.Prefix + "first-clipped";

    // A share counts if its mean over the run passes this, and has grown tenfold.
    private const double Notable = ZoneEdge.Notable;

    /// <summary>Starts to watch. A thermal c-field has atoms inside its walls from the first.</summary>
    public static void Begin(ChainState state, Gas source)
    {
        var inWalls = source is { Temperature: > 0, Cloud: { Ceiling: { } ceiling } cloud }
            ? ShareAbove(ceiling, cloud.Potential, state.Field!)
            : 0;
        (state[CrowdedKey], state[ClippedKey], state[FirstClippedKey]) = (0, 0, inWalls);
    }

    /// <summary>
    /// Looks at the field, in a potential that stands still and is cut off at a ceiling, if it is in one.
    /// </summary>
    public static void Look(ChainState state, (Grid<double> Potential, double Ceiling)? walls)
    {
        if (state[CrowdedKey] == 0 && ZoneEdge.IsCrowded(state.Field!))
        {
            state[CrowdedKey] = 1;
        }

        var allowed = 5 * Notable + 2 * state[FirstClippedKey];
        if (
            state[ClippedKey] == 0
            && walls is var (potential, top)
            && ShareAbove(top, potential, state.Field!) > allowed
        )
        {
            state[ClippedKey] = 1;
        }
    }

    public static Dictionary<string, double> Log(ChainState state)
    {
        var field = state.Field!;
        Dictionary<string, double> numbers = new()
        {
            [SampleLog.Number] = field.Norm(),
            [Fast] = ZoneEdge.Share(field),
            [Edge] = EdgeDensity(field),
        };

        // A shot that release 1.1.0 began goes on with the names that it had.
        if ((state[CrowdedKey], state[ClippedKey]) is ({ } crowded, { } clipped))
        {
            (numbers[Crowded], numbers[Clipped]) = (crowded, clipped);
        }

        return numbers;
    }

    /// <summary>
    /// Adds the warnings. Noise fills all modes and the whole box, so in a noisy gas growth says nothing.
    /// </summary>
    public static void AddWarnings(ModeField first, Averages log, bool isNoisy, bool isCloud, StepResult result)
    {
        if (log[Crowded].Value > 0 || (!isNoisy && log[Fast].Value > Math.Max(Notable, 10 * ZoneEdge.Share(first))))
        {
            result.Warnings.Add($"{ZoneEdge.Warning} Give the source a finer 'spacing' or a higher 'cutoff'.");
        }

        if (!isNoisy && isCloud && log[Edge].Value > Math.Max(Notable, 10 * EdgeDensity(first)))
        {
            result.Warnings.Add(
                "The cloud reaches the edge of the box, and comes back on its other side. "
                    + "Give the source a larger 'box'."
            );
        }

        if (log[Clipped].Value > 0)
        {
            result.Warnings.Add(
                "Atoms reach places where the potential is cut off, and feel no force there. Raise 'ceiling'."
            );
        }
    }

    private static double ShareAbove(double ceiling, Grid<double> potential, ModeField field)
    {
        var psi = field.ToGrid(potential.Columns, potential.Rows).Values;
        double atoms = 0;
        for (var i = 0; i < psi.Length; i++)
        {
            atoms += potential.Values[i] >= ceiling ? FieldEnergy.Dot(psi[i], psi[i]) : 0;
        }

        return atoms * potential.Dx * potential.Dy / field.Norm();
    }

    /// <summary>The mean density along the box's edges, over that in the whole box.</summary>
    public static double EdgeDensity(ModeField field)
    {
        // At x = 0, ψ's modes along y are the sums of c_k over k_x; and likewise at y = 0.
        var basis = field.Basis;
        var (left, bottom) = (new Complex[2 * basis.MaxY + 1], new Complex[2 * basis.MaxX + 1]);
        for (var i = 0; i < basis.Count; i++)
        {
            left[basis.Ny[i] + basis.MaxY] += field.Amplitudes[i];
            bottom[basis.Nx[i] + basis.MaxX] += field.Amplitudes[i];
        }

        return left.Concat(bottom).Sum(c => FieldEnergy.Dot(c, c)) / (2 * field.Norm());
    }
}
