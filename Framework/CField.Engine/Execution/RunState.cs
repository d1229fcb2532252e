using System.Collections;
using System.Collections.Concurrent;

namespace CField.Engine.Execution;

internal enum Ending
{
    Computed,
    Reused,
    Failed,

    /// <summary>It could not run, because an input failed.</summary>
    Blocked,
}

/// <summary>How a task ended. <paramref name="Key"/> differs from the planned one where it went ahead without a failed input.</summary>
internal sealed record Outcome(
    Ending Ending,
    string Key = "",
    string Failure = "",
    double Seconds = 0,
    string? LeftOut = null
)
{
    public bool HasResult => Ending is Ending.Computed or Ending.Reused;
}

/// <summary>What the tasks of one run share: the store, and each other's outcomes.</summary>
internal sealed class RunState(Plan plan, HostSettings settings, Action<string> log, CancellationToken cancellation)
{
    private readonly ConcurrentDictionary<string, bool> noticed = [];
    private readonly ConcurrentDictionary<PlannedTask, ISampleSet> sampleSets = [];
    private readonly ConcurrentDictionary<PlannedTask, ISampleSet> startingSets = [];

    public Plan Plan { get; } = plan;

    public HostSettings Settings { get; } = settings;

    public ResultStore Store { get; } = new(settings.Cache);

    public CancellationToken Cancellation { get; } = cancellation;

    public ConcurrentDictionary<PlannedTask, Outcome> Outcomes { get; } = [];

    /// <summary>The threads that each running task may use at this moment.</summary>
    public int ThreadsEach { get; set; } = 1;

    /// <summary>Bad input that ends the run only once the output is written.</summary>
    public InputException? LateMistake { get; set; }

    public void Log(string message) => log(message);

    /// <summary>Tells the user something, once.</summary>
    public void Notice(string message)
    {
        if (noticed.TryAdd(message, true))
        {
            log("notice: " + message);
        }
    }

    /// <summary>A finished task's result, always as read back from the store, so that fresh and stored results are equal.</summary>
    public StepResult? ResultOf(PlannedTask? task) =>
        task is not null && Outcomes.TryGetValue(task, out var outcome) && outcome.HasResult
            ? (
                Store.Load(outcome.Key, Notice)
                ?? throw new IOException($"{Store.PathOf(outcome.Key)} was removed or damaged during the run")
            ).Result
            : null;

    /// <summary>The inputs that gave something. Each is loaded when it is looked at.</summary>
    public IReadOnlyList<StepInput> InputsOf(PlannedTask task)
    {
        var inputs = task.Inputs.FindAll(input =>
            input.Shot is null && Outcomes[input] is { HasResult: true, LeftOut: null }
        );
        return task.Shot is { FollowsChain: true } && inputs is [var source]
            ? [AsInput(source) with { Samples = startingSets.GetOrAdd(source, SampleSets.ForShots, this) }]
            : new LazyInputs(this, inputs);
    }

    public IReadOnlyList<StepInput> AsInputs(List<PlannedTask> tasks) => new LazyInputs(this, tasks);

    public StepInput AsInput(PlannedTask task) =>
        new(task.Step.Name, ResultOf(task)!)
        {
            Point = task.Point,
            Upstream = InputsOf(task),
            Samples = task.Kind.GivesSamples ? sampleSets.GetOrAdd(task, source => SampleSets.Of(source, this)) : null,
            Methods = task.Recipe.Methods,
        };

    private sealed class LazyInputs(RunState run, List<PlannedTask> tasks) : IReadOnlyList<StepInput>
    {
        public int Count => tasks.Count;

        public StepInput this[int index] => run.AsInput(tasks[index]);

        public IEnumerator<StepInput> GetEnumerator() => tasks.Select(run.AsInput).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}

/// <summary>The services of a running task.</summary>
internal sealed class TaskContext(PlannedTask task, RunState run, Action<double>? progress = null) : ITaskContext
{
    public ulong Seed => task.Seed;

    /// <summary>Whether the step has "over".</summary>
    public bool Gathers => task.Step.Over.Count > 0;

    public int Threads => run.ThreadsEach;

    public CancellationToken Cancellation => run.Cancellation;

    public void Progress(double fraction) => progress?.Invoke(Math.Clamp(fraction, 0, 1));

    public void Log(string message) => run.Log($"{task.Title}: {message}");
}
