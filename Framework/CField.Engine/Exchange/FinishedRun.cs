using CField.Engine.Execution;

namespace CField.Engine.Exchange;

/// <summary>
/// The samples of one step of a finished run. They are found as the run itself found them: by planning the step again
/// from <c>provenance.json</c>, and opening its sample sets. Nothing is computed that the run did not leave.
/// </summary>
internal sealed class FinishedRun : IDisposable
{
    private const string FileName = "provenance.json";

    private readonly Node provenance;
    private readonly Plan plan;
    private readonly RunState run;

    /// <param name="path">An output folder, or its provenance.</param>
    /// <param name="step">A step that gives samples; null for the only one.</param>
    /// <param name="settings">Its store is searched after the one that the run names.</param>
    /// <param name="log">Receives notices.</param>
    /// <exception cref="InputException">There is no such run, or no such step.</exception>
    public FinishedRun(string path, string? step, HostSettings settings, RunLog log)
    {
        var file = Path.GetFullPath(Directory.Exists(path) ? Path.Combine(path, FileName) : path);
        provenance = File.Exists(file) ? JsonReader.ReadFile(file) : Node.Object(new(file), []);
        if (
            provenance["format"]?.Text != "cfield-provenance"
            || provenance["tasks"] is null
            || provenance["workflow"] is null
        )
        {
            throw new InputException($"'{path}' is not a run's output folder: it has no {FileName} that CField wrote.");
        }

        var builtIn = PluginCatalog.Load(settings with { Plugins = [] }, []);
        Step = Choose(step, builtIn);
        plan = Replan(builtIn, settings, log);
        Tasks = plan.Steps.Single(planned => planned.Name == Step).Tasks;
        if (Tasks is not [{ Kind.GivesSamples: true }, ..])
        {
            throw new InputException(
                $"the step '{Step}' has no fields or images.{Spelling.Suggest("", Sources(builtIn))}"
            );
        }

        var store = Stores(file, settings).FirstOrDefault(HasAny) ?? settings.Cache;
        run = new(plan, settings with { Cache = store }, log, CancellationToken.None);
        Transform = SampleMessages.Transform(builtIn);
    }

    public string Step { get; }

    /// <summary>The step at each sweep point.</summary>
    public IReadOnlyList<PlannedTask> Tasks { get; }

    public IFieldTransform Transform { get; }

    private Node Document => provenance["workflow"]!;

    private IReadOnlyList<Node> Recorded => provenance["tasks"]!.Items;

    private IReadOnlyList<KeyValuePair<string, Node>> Steps => Document["steps"]?.Members ?? [];

    /// <summary>The tasks at which parameters have these values, in any unit.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public List<PlannedTask> Where(IEnumerable<(string Name, Node Value)> conditions)
    {
        var tasks = Tasks.ToList();
        foreach (var (name, value) in conditions)
        {
            var wanted = SweptValue.Of(name, value).Coordinate.Text;
            var present = tasks.SelectMany(task => ValuesAt(task, name)).Distinct().ToList();
            if (!present.Contains(wanted))
            {
                throw new InputException(
                    present.Count == 0
                        ? $"the run has no parameter '{name}'.{Spelling.Suggest(name, plan.Workflow.ParameterNames)}"
                        : $"'{Step}' did not run at {name} = {wanted}, but at {string.Join(", ", present.Take(30))}."
                );
            }

            tasks = tasks.FindAll(task => ValuesAt(task, name).Contains(wanted));
        }

        return tasks;
    }

    /// <exception cref="InputException">The samples are gone, or would no longer be those of the run.</exception>
    public ISampleSet SamplesOf(PlannedTask task)
    {
        Require(task);
        return task.ChangeOfFiles() is { } change ? throw new InputException(change) : run.AsInput(task).Samples!;
    }

    public void Dispose() => run.Dispose();

    /// <summary>Says so, once, if samples that were simulated again have come out differently.</summary>
    public void NoticeInexactReplays()
    {
        if (!run.InexactReplays.IsEmpty)
        {
            run.Notice(
                $"the samples of '{Step}' were not kept, and their replay is not the first run to the bit, as happens "
                    + "on another kind of processor. They agree with it only within errors."
            );
        }
    }

    // A parameter that the step does not depend on may have any of the values that it had in the run.
    private IEnumerable<string> ValuesAt(PlannedTask task, string name) =>
        task.Point.FirstOrDefault(axis => axis.Label.Name == name) is { } own ? [own.Text]
        : plan.Sweep.AxisOf(name) is >= 0 and var axis
            ? plan.Sweep.ValuesOf(axis).Select(value => value.Coordinate.Text)
        : plan.Workflow.Parameters.TryGetValue(name, out var only) ? [SweptValue.Of(name, only).Coordinate.Text]
        : [];

    private void Require(PlannedTask task)
    {
        if (run.Outcomes.ContainsKey(task))
        {
            return;
        }

        task.Inputs.ForEach(Require);
        if (!Recorded.Any(recorded => recorded["key"]?.Text == task.Key))
        {
            throw new InputException(
                $"{task.Title} failed in that run, or a plugin or an input file has changed since. Run it again."
            );
        }

        var stored = run.Store.Load(task.Key, run.Notice)
            ?? throw new InputException(
                $"{task.Title} is not in the store {run.Store.Root}. Name its store as the cache, or run it again."
            );
        run.Outcomes[task] =
            stored.LeftOut is { } reason && task.Step.Name == Step
                ? throw new InputException($"{task.Title} was left out: {reason}")
                : new(Ending.Reused, task.Key, LeftOut: stored.LeftOut);
    }

    private bool HasAny(string store) => Tasks.Any(task => new ResultStore(store).Has(task.Key));

    // A run that was copied from a cluster, with its store, no longer lies where it says.
    private IEnumerable<string> Stores(string file, HostSettings settings)
    {
        yield return provenance["cache"]?.Text ?? settings.Cache;
        yield return settings.Cache;

        // A copy of the provenance may say where the output folder is.
        var start = provenance["output"]?.Text ?? Path.GetDirectoryName(file);
        for (var folder = start; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            yield return Path.Combine(folder, ".cfield");
        }
    }

    private List<string> Sources(PluginCatalog catalog) =>
        [
            .. Recorded
                .Where(task =>
                    task["samples"] is not null
                    || catalog.Find(task["options"]?["use"]?.Text ?? "") is { Kind.GivesSamples: true }
                )
                .Select(task => task["step"]!.Text)
                .Distinct(),
        ];

    private string Choose(string? step, PluginCatalog catalog) =>
        (step, Sources(catalog)) switch
        {
            (null, [var only]) => only,
            (null, []) => throw new InputException("no step of this run has fields or images."),
            (null, var several) => throw new InputException($"name a step: {string.Join(" or ", several)}."),
            _ when Steps.Any(known => known.Key == step) => step,
            (_, var sources) => throw new InputException(
                $"the run has no step '{step}'.{Spelling.Suggest(step, sources)}"
            ),
        };

    // Outside plugins are loaded only if the step needs them: an observable's file may since have been edited or moved.
    private Plan Replan(PluginCatalog builtIn, HostSettings settings, RunLog log)
    {
        var files = Document["plugins"]?.Items.Select(path => path.Text).Where(Path.Exists).ToList() ?? [];
        try
        {
            return Planner.Plan(Pruned(), builtIn);
        }
        catch (InputException) when (files.Count > 0)
        {
            var catalog = PluginCatalog.Load(settings with { Plugins = files }, []);
            catalog.Failures.ToList().ForEach(log.Warning);
            return Planner.Plan(Pruned(), catalog);
        }
    }

    /// <summary>The run's workflow, with only the step and those that lead to it.</summary>
    private Workflow Pruned()
    {
        var whole = new Workflow();
        Steps.ToList().ForEach(step => whole.Steps[step.Key] = step.Value);
        var needed = new HashSet<string>();
        for (var open = new Stack<string>([Step]); open.TryPop(out var name);)
        {
            var inputs = needed.Add(name) ? whole.StepsToRun.GetValueOrDefault(name)?["of"]?.OneOrMany : null;
            inputs?.ToList().ForEach(input => open.Push(input.Text));
        }

        var workflow = new Workflow { Name = Document["name"]?.Text ?? "" };
        foreach (var (name, value) in Document["parameters"]?.Members ?? [])
        {
            workflow.Parameters[name] = value;
        }

        foreach (var (name, step) in whole.StepsToRun.Where(step => needed.Contains(step.Key)))
        {
            workflow.Steps[name] = step;
        }

        SweepReader.Merge(
            workflow,
            replace: true,
            [.. Document["sweep"]?.OneOrMany.Select(grid => grid.Members) ?? []]
        );
        return workflow;
    }
}
