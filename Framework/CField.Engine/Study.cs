namespace CField.Engine;

/// <summary>A checked workflow, set against this machine's plugins and store.</summary>
internal sealed class Study(Plan plan, PluginCatalog catalog, HostSettings settings, string output)
{
    private const int MostRounds = 12;

    public Plan Plan { get; } = plan;

    public PluginCatalog Catalog { get; } = catalog;

    public HostSettings Settings { get; } = settings;

    public string Output { get; } = output;

    public ResultStore Store { get; } = new(settings.Cache);

    public Forecast Forecast => field ??= new(Plan, Store, Settings);

    private (
        RunRequest Request,
        List<OrderedDictionary<string, IReadOnlyList<Node>>> Added,
        int Number
    ) Round
    { get; init; }

    /// <exception cref="InputException">Every mistake in the workflow.</exception>
    public static Study Load(
        RunRequest request,
        HostSettings settings,
        Func<Workflow, PluginCatalog>? loadPlugins = null
    )
    {
        loadPlugins ??= StartLoadingPlugins(settings);
        var workflow = Read(request, settings);
        var catalog = loadPlugins(workflow);
        foreach (var failure in catalog.Failures)
        {
            request.Lines.Warning(failure);
        }

        // The rounds of a fit that are stored already lead to the one that is not.
        var study = Planned(workflow, catalog, request, settings, [], round: 0);
        while (study.Next(study.Stored) is { } next)
        {
            study = next;
        }

        var changed = workflow.RecordedInputs.Where(file =>
            study.Plan.Files.Found.TryGetValue(file.Key, out var found) && found.Hash != file.Value.Text
        );
        foreach (
            var notice in study.Plan.Workflow.Notices.Concat(
                changed.Select(file => $"{file.Key} has changed since this run was recorded.")
            )
        )
        {
            request.Lines.Notice(notice);
        }

        return study;
    }

    public StepResult? Stored(PlannedTask task) => Store.Load(task.Key, _ => { })?.Result;

    /// <summary>
    /// The same study with the sweep points that its steps have asked for; null if they ask for none.
    /// </summary>
    public Study? Next(Func<PlannedTask, StepResult?> resultOf) =>
        Round.Number < MostRounds && WantedPoints.Of(Plan, resultOf) is [_, ..] more
            ? Planned(
                Read(Round.Request, Settings),
                Catalog,
                Round.Request,
                Settings,
                [.. Round.Added, .. more],
                Round.Number + 1
            )
            : null;

    /// <summary>Null if the study runs in this process.</summary>
    /// <exception cref="InputException">The executor or its settings are wrong.</exception>
    public IExecutor? BuildExecutor(RunLog log) =>
        Settings.Executor == HostSettings.LocalExecutor
            ? null
            : Runs.Executors.Build(Settings.Executor, Settings, Catalog, log);

    public void RequireDiskSpace()
    {
        if (Store.FreeBytes() is var free && Forecast.Bytes > free)
        {
            var withCheckpoints = Forecast.Keeping.CheckpointBytes;
            var helps = withCheckpoints < free && Settings.Keep != Keep.Checkpoints;
            throw new InputException(
                $"the run needs about {Readable.Bytes(Forecast.Bytes)} of disk in {Store.Root}, "
                    + $"but only {Readable.Bytes(free)} is free. "
                    + (helps ? $"With --keep checkpoints its simulations need {Readable.Bytes(withCheckpoints)}. " : "")
                    + "Ask for fewer samples, choose another --cache, or try 'cfield cache prune'."
            );
        }
    }

    private static Workflow Read(RunRequest request, HostSettings settings)
    {
        var workflow = new WorkflowReader(settings.WorkflowFolder).Read(request.Workflow);
        Overrides.Apply(workflow, request.Set, request.Sweep);
        return workflow;
    }

    private static Study Planned(
        Workflow workflow,
        PluginCatalog catalog,
        RunRequest request,
        HostSettings settings,
        List<OrderedDictionary<string, IReadOnlyList<Node>>> added,
        int round
    )
    {
        workflow.Sweep.AddRange(added.Select(grid => new OrderedDictionary<string, IReadOnlyList<Node>>(grid)));
        TextParameters.Mark(workflow, catalog);
        ParameterUse.Check(workflow);
        var output = Path.GetFullPath(request.Output ?? Path.Combine("results", workflow.Stem));
        return new(Planner.Plan(workflow, catalog), catalog, settings, Path.TrimEndingDirectorySeparator(output))
        {
            Round = (request, added, round),
        };
    }

    // Both take a tenth of a second in a new process, so the tool's own plugins load while the workflow is read.
    private static Func<Workflow, PluginCatalog> StartLoadingPlugins(HostSettings settings)
    {
        var builtIn = Background.Start(() => PluginCatalog.BuiltIn(settings));
        return workflow => builtIn().WithOutside(settings, workflow.Plugins);
    }
}
