namespace CField.Numerics;

/// <summary>
/// Runs an integrator in pieces of a second or two with checkpoints between them, and goes on from any of those with
/// the same bits. Every simulation, built in or not, can advance its field through one.
/// </summary>
public sealed class Chain : IDisposable
{
    /// <summary>Starts the names of diagnostics that add up over the pieces. All others are averaged.</summary>
    public const string DriftPrefix = "drift_";

    private const string PieceKey = "chain.piece";
    private const string TotalPrefix = "chain.total.";

    // Modes times evaluations of the nonlinear term. A measured speed would make results depend on the machine's load.
    private const double WorkPerPiece = 1e8;

    // Steps stop this short of a corner and go on this far past it, as a share of the time. Round-off then cannot put
    // them on the wrong side of a jump.
    private const double Clearance = 1e-12;

    private readonly IStepper stepper;
    private readonly Trap? movingTrap;
    private readonly double usualStep;
    private readonly double longestPiece;
    private readonly bool wholeUpdates;
    private readonly ulong seed;

    /// <summary>Starts an integrator on a problem. The seed is usually <see cref="ITaskContext.Seed"/>.</summary>
    /// <exception cref="InputException">The integrator cannot handle the problem.</exception>
    public Chain(IIntegrator integrator, Dynamics dynamics, ulong seed)
    {
        integrator.Abilities.Require(dynamics.Needs, integrator, "integrator");
        stepper = integrator.Start(dynamics);
        longestPiece = WorkPerPiece / (integrator.CheckpointWork(dynamics) * dynamics.Basis.Count);
        wholeUpdates = integrator.Kind == IntegratorKind.MonteCarlo;
        this.seed = seed;
        var trap = dynamics.Trap
            ?? new([.. dynamics.Components.SelectMany(part => part.Trap?.Parts ?? [])], dynamics.Units);
        movingTrap = trap.Moves && !wholeUpdates ? trap : null;
        usualStep = movingTrap is null ? 0 : 1 / MovingPotential.FastestEnergy(dynamics.Basis);
    }

    /// <summary>
    /// Advances by a duration. The purpose and the counter name its random numbers. After an interruption, call it
    /// again with the same arguments and the stored state.
    /// </summary>
    public void Advance(ChainState state, double duration, string purpose, long counter, Action checkpoint)
    {
        var pieces = Math.Ceiling(duration / (wholeUpdates ? Math.Max(1, longestPiece) : longestPiece));
        for (var piece = (long)(state[PieceKey] ?? 0); piece < pieces; piece++)
        {
            if (piece > 0)
            {
                state[PieceKey] = piece;
                checkpoint();
            }

            var length = wholeUpdates
                ? Math.Floor(duration * (piece + 1) / pieces) - Math.Floor(duration * piece / pieces)
                : duration / pieces;
            AdvanceFromCornerToCorner(state, length, new RandomStream(seed, $"{purpose} {piece}", counter));
            Accumulate(state, piece, last: piece + 1 >= pieces);
        }

        state[PieceKey] = null;
    }

    /// <inheritdoc/>
    public void Dispose() => stepper.Dispose();

    private void AdvanceFromCornerToCorner(ChainState state, double duration, Random random)
    {
        var end = state.Time + duration;
        var clearance = Clearance * Math.Abs(end);
        var corners = movingTrap?.Corners(state.Time - clearance, end + clearance, usualStep).Order().ToList();
        if (corners is null or [])
        {
            stepper.Advance(state, duration, random);
            return;
        }

        foreach (var corner in corners.Append(end + clearance))
        {
            if (corner - clearance > state.Time)
            {
                stepper.Advance(state, corner - clearance - state.Time, random);
            }

            state.Time = Math.Min(corner + clearance, end);
        }
    }

    // Makes the diagnostics speak of all pieces so far.
    private static void Accumulate(ChainState state, long piece, bool last)
    {
        foreach (var (name, value) in state.Diagnostics.ToList())
        {
            var total = (state[TotalPrefix + name] ?? 0) + value;
            var addsUp = name.StartsWith(DriftPrefix, StringComparison.Ordinal);
            state.Diagnostics[name] = addsUp ? total : total / (piece + 1);
            state[TotalPrefix + name] = last ? null : total;
        }
    }
}
