namespace CField.Equilibrium;

/// <summary>Runs an integrator in pieces of a second or two with checkpoints between them, and goes on from any of those.</summary>
internal sealed class Chain(IIntegrator integrator, Dynamics dynamics, ulong seed) : IDisposable
{
    private const string PieceKey = "chain.piece",
        TotalPrefix = "chain.total.";

    // Modes times evaluations of the nonlinear term. A measured speed would make the results depend on the machine's load.
    private const double WorkPerPiece = 1e8;

    private readonly IStepper stepper = integrator.Start(dynamics);
    private readonly double longestPiece = WorkPerPiece / (integrator.RelativeCost(dynamics) * dynamics.Basis.Count);

    /// <summary>Advances by a duration. The purpose and the counter name its random numbers.</summary>
    public void Advance(ChainState state, double duration, string purpose, long counter, Action checkpoint)
    {
        var wholeUpdates = integrator.Kind == IntegratorKind.MonteCarlo;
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
            stepper.Advance(state, length, new RandomStream(seed, $"{purpose} {piece}", counter));
            Accumulate(state, piece, last: piece + 1 >= pieces);
        }

        state[PieceKey] = null;
    }

    public void Dispose() => stepper.Dispose();

    // Makes the diagnostics speak of all pieces so far: drifts add up, and anything else is averaged.
    private static void Accumulate(ChainState state, long piece, bool last)
    {
        foreach (var (name, value) in state.Diagnostics.ToList())
        {
            var total = (state[TotalPrefix + name] ?? 0) + value;
            state.Diagnostics[name] = name.StartsWith(SampleLog.DriftPrefix, StringComparison.Ordinal)
                ? total
                : total / (piece + 1);
            state[TotalPrefix + name] = last ? null : total;
        }
    }
}
