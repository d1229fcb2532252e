namespace CField;

/// <summary>What the host offers a plugin while one step runs at one sweep point.</summary>
public interface ITaskContext
{
    /// <summary>
    /// Derived from the workflow's seed and this step's resolved options, so each sweep point has its own.
    /// </summary>
    ulong Seed { get; }

    /// <summary>
    /// The threads that this task may use now. It changes during a run, and results must not depend on it.
    /// </summary>
    int Threads { get; }

    /// <summary>Set when the user or the cluster stops the run.</summary>
    CancellationToken Cancellation { get; }

    /// <summary>Reports the fraction done of a warm-up or a general step, from 0 to 1.</summary>
    void Progress(double fraction);

    /// <summary>
    /// Prints a line on the console. What the report should show belongs in <see cref="StepResult.Warnings"/>.
    /// </summary>
    void Log(string message);
}
