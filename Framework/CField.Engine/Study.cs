namespace CField.Engine;

/// <summary>A checked workflow, set against this machine's plugins and store.</summary>
internal sealed class Study(Plan plan, PluginCatalog catalog, HostSettings settings, string output)
{
    public Plan Plan { get; } = plan;

    public PluginCatalog Catalog { get; } = catalog;

    public HostSettings Settings { get; } = settings;

    public string Output { get; } = output;

    public ResultStore Store { get; } = new(settings.Cache);

    public Forecast Forecast => field ??= new(Plan, Store, Settings);

    /// <exception cref="InputException">Every mistake in the workflow.</exception>
    public static Study Load(
        RunRequest request,
        HostSettings settings,
        Func<Workflow, PluginCatalog>? loadPlugins = null
    )
    {
        loadPlugins ??= StartLoadingPlugins(settings);
        var workflow = new WorkflowReader(settings.WorkflowFolder).Read(request.Workflow);
        Overrides.Apply(workflow, request.Set, request.Sweep);
        var catalog = loadPlugins(workflow);
        TextParameters.Mark(workflow, catalog);
        ParameterUse.Check(workflow);
        foreach (var failure in catalog.Failures)
        {
            request.Lines.Warning(failure);
        }

        var plan = Planner.Plan(workflow, catalog);
        var changed = workflow.RecordedInputs.Where(file =>
            plan.Files.Found.TryGetValue(file.Key, out var found) && found.Hash != file.Value.Text
        );
        foreach (
            var notice in workflow.Notices.Concat(
                changed.Select(file => $"{file.Key} has changed since this run was recorded.")
            )
        )
        {
            request.Lines.Notice(notice);
        }

        return new(
            plan,
            catalog,
            settings,
            Path.TrimEndingDirectorySeparator(
                Path.GetFullPath(request.Output ?? Path.Combine("results", workflow.Stem))
            )
        );
    }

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

    // Both take a tenth of a second in a new process, so the tool's own plugins load while the workflow is read.
    private static Func<Workflow, PluginCatalog> StartLoadingPlugins(HostSettings settings)
    {
        var builtIn = Background.Start(() => PluginCatalog.BuiltIn(settings));
        return workflow => builtIn().WithOutside(settings, workflow.Plugins);
    }
}
