namespace CField.Engine;

/// <summary>What to run.</summary>
/// <param name="Workflow">A workflow file, or the name of a shipped workflow.</param>
public sealed record RunRequest(string Workflow)
{
    /// <summary>Assignments as for <c>--set</c>, such as <c>box=50um</c>.</summary>
    public IReadOnlyList<string> Set { get; init; } = [];

    /// <summary>Assignments as for <c>--sweep</c>, such as <c>g=0.1,0.2</c>.</summary>
    public IReadOnlyList<string> Sweep { get; init; } = [];

    /// <summary>The output folder; null for <c>results/WORKFLOW</c>.</summary>
    public string? Output { get; init; }

    /// <summary>Receives notices and the lines that plugins log, from any thread.</summary>
    public Action<string> Log { get; init; } = _ => { };

    /// <summary>Takes the place of <see cref="Log"/> for a caller that tells the levels apart.</summary>
    internal RunLog Lines
    {
        get => field ?? new(line => Log(line.ToString()));
        init;
    }

    internal Action<RunProgress> Progress { get; init; } = _ => { };

    /// <summary>Whether to return as soon as an executor has the jobs.</summary>
    internal bool Detach { get; init; }
}

/// <summary>What a run gave.</summary>
/// <param name="Output">The folder that holds its files.</param>
/// <param name="Summary">The content of <c>summary.csv</c>.</param>
/// <param name="Remarks">Failures, warnings and notes, in that order.</param>
public sealed record RunResult(string Output, Table Summary, IReadOnlyList<Remark> Remarks)
{
    /// <summary>The number of tasks that were computed.</summary>
    public int Computed { get; init; }

    /// <summary>The number of tasks that were found in the store.</summary>
    public int Reused { get; init; }

    /// <summary>One remark of each kind, the gravest first, for people to read.</summary>
    internal IReadOnlyList<Remark> MergedRemarks
    {
        get => field ?? Remarks;
        init;
    }

    /// <summary>Whether no step failed.</summary>
    public bool Succeeded => Remarks.All(remark => remark.Severity != Severity.Failure);
}

/// <summary>
/// A running task. <paramref name="StalledSeconds"/> is 0 unless it is long overdue to make progress.
/// </summary>
internal sealed record ActiveWork(string Title, double Fraction, double StalledSeconds = 0);

internal sealed record RunProgress(double Fraction, double SecondsLeft, IReadOnlyList<ActiveWork> Active)
{
    /// <summary>The task that has stalled for longest, once that outweighs the time that should be left.</summary>
    public ActiveWork? Stalled() =>
        Active.Where(work => work.StalledSeconds > Math.Max(0, SecondsLeft)).MaxBy(work => work.StalledSeconds);
}
