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

/// <summary>
/// How a task ended. <paramref name="Key"/> differs from the planned one where it went ahead without a failed input.
/// </summary>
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
internal sealed class RunState(Plan plan, HostSettings settings, RunLog log, CancellationToken cancellation)
    : IDisposable
{
    private readonly ConcurrentDictionary<string, bool> noticed = [];
    private readonly ConcurrentDictionary<PlannedTask, ISampleSet> sampleSets = [];
    private readonly ConcurrentDictionary<PlannedTask, ISampleSet> startingSets = [];
    private readonly TermsOfTasks terms = new();

    public Plan Plan { get; } = plan;

    public RunLog Log { get; } = log;

    public HostSettings Settings { get; } = settings;

    public ResultStore Store { get; } = new(settings.Cache);

    public CancellationToken Cancellation { get; } = cancellation;

    public ConcurrentDictionary<PlannedTask, Outcome> Outcomes { get; } = [];

    public HeldSamples Held { get; } = new(settings.SampleMemory);

    /// <summary>The simulations whose replayed samples were not those of the first time.</summary>
    public ConcurrentDictionary<PlannedTask, bool> InexactReplays { get; } = [];

    /// <summary>The threads that each running task may use at this moment.</summary>
    public int ThreadsEach { get; set; } = 1;

    /// <summary>Bad input that ends the run only once the output is written.</summary>
    public InputException? LateMistake { get; set; }

    /// <summary>Tells the user something, once.</summary>
    public void Notice(string message)
    {
        if (noticed.TryAdd(message, true))
        {
            Log.Notice(message);
        }
    }

    /// <summary>Stores a measurement that is under way, unless a file that it reads has changed.</summary>
    public void SavePartial<T>(PlannedTask task, T content)
    {
        if (task.ChangeOfFiles() is null)
        {
            ResultFile.Write(Store.PartialPathOf(task.Key), content);
        }
    }

    /// <summary>
    /// A finished task's result, always as read back from the store, so that fresh and stored results are equal.
    /// </summary>
    public StepResult? ResultOf(PlannedTask? task) =>
        task is not null && Outcomes.TryGetValue(task, out var outcome) && outcome.HasResult
            ? terms.Restored(
                Store.Load(outcome.Key, Notice)
                    ?? throw new IOException($"{Store.PathOf(outcome.Key)} was removed or damaged during the run"),
                task,
                this
            )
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

    /// <summary>
    /// The name of a finished source's jackknife blocks, by which estimates know what samples they share.
    /// </summary>
    public string BlockSource(PlannedTask source)
    {
        if (source.MadeFrom is not { } input || !Outcomes[input].HasResult)
        {
            return SampleSets.BlockSource(Outcomes[source].Key);
        }

        var (count, stretches) = (ResultOf(source)!.SampleCount!.Value, source.Recipe.InputStretches);
        var isOneForOne =
            stretches == 1 && count == ResultOf(input)!.SampleCount && source.Preview.Shots == input.Preview.Shots;
        return isOneForOne ? BlockSource(input) : SampleOrigins.MadeFrom(BlockSource(input), stretches, count);
    }

    public StepInput AsInput(PlannedTask task) =>
        new(task.Step.Name, ResultOf(task)!)
        {
            Point = task.Point,
            Upstream = InputsOf(task),
            Samples = task.Kind.GivesSamples ? sampleSets.GetOrAdd(task, source => SampleSets.Of(source, this)) : null,
            Methods = task.Recipe.Methods,
        };

    public void Dispose() => Plan.DisposePlugins();
}

/// <summary>A task's inputs, which notes those that its plugin looks at.</summary>
internal sealed class LazyInputs(RunState run, List<PlannedTask> tasks) : IReadOnlyList<StepInput>
{
    private readonly bool[] isUsed = new bool[tasks.Count];

    public int Count => tasks.Count;

    /// <summary>The steps named in "of" of which nothing was looked at.</summary>
    public IEnumerable<string> UnusedSteps =>
        tasks.Select(task => task.Step.Name).Except(tasks.Where((_, i) => isUsed[i]).Select(task => task.Step.Name));

    public StepInput this[int index]
    {
        get
        {
            isUsed[index] = true;
            return run.AsInput(tasks[index]);
        }
    }

    public IEnumerator<StepInput> GetEnumerator() => Enumerable.Range(0, Count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>The services of a running task.</summary>
internal sealed class TaskContext(PlannedTask task, RunState run, Action<double>? progress = null) : PluginOwner
{
    public override ulong Seed => task.Seed;

    /// <summary>Whether the step has "over".</summary>
    public bool Gathers => task.Step.Over.Count > 0;

    public override int Threads => run.ThreadsEach;

    /// <summary>Set if the task is to hear of a stop later than the run does.</summary>
    public CancellationToken? Later { get; init; }

    public override CancellationToken Cancellation => Later ?? run.Cancellation;

    public override void Progress(double fraction)
    {
        if (double.IsFinite(fraction))
        {
            progress?.Invoke(Math.Clamp(fraction, 0, 1));
        }
    }

    public override void Log(string message) => run.Log.Info($"{task.Title}: {message}");
}
