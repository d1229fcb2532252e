namespace CField.Engine.Runs;

/// <summary>
/// A simulation with the analysis that needs no other. <paramref name="Stage"/> counts the simulations that must come
/// before it.
/// </summary>
internal sealed record Job(PlannedTask Simulation, int Stage, List<PlannedTask> Tasks)
{
    public string Id => IdOf(Simulation);

    public static string IdOf(PlannedTask simulation) => simulation.Key[..16];

    /// <summary>
    /// Cuts a plan into jobs. What gathers several simulations is left to a last job, which also writes the output.
    /// </summary>
    public static List<Job> Of(Plan plan)
    {
        var jobs = new OrderedDictionary<string, Job>();
        var owner = new Dictionary<PlannedTask, Job?>();
        var depth = new Dictionary<PlannedTask, int>();
        foreach (var task in plan.Tasks)
        {
            depth[task] =
                task.Inputs.Select(input => depth[input]).DefaultIfEmpty().Max()
                + (task.Kind == PluginKind.Simulation ? 1 : 0);
            if (task.Kind == PluginKind.Simulation)
            {
                _ = jobs.TryAdd(IdOf(task), new(task, depth[task] - 1, []));
            }

            owner[task] =
                task.Kind == PluginKind.Simulation ? jobs[IdOf(task)]
                : task.Inputs.Select(input => owner[input]).Distinct().ToList() is [var only] ? only
                : null;
            owner[task]?.Tasks.Add(task);
        }

        return [.. jobs.Values];
    }

    /// <summary>Its tasks, and all that they take as input.</summary>
    public HashSet<PlannedTask> WithInputs()
    {
        var needed = new HashSet<PlannedTask>();
        for (var open = new Stack<PlannedTask>(Tasks); open.TryPop(out var task);)
        {
            if (needed.Add(task))
            {
                task.Inputs.ForEach(open.Push);
            }
        }

        return needed;
    }
}

/// <summary>Builds an executor plugin from the host's settings.</summary>
internal static class Executors
{
    /// <summary>Asks an executor once about the jobs of a run.</summary>
    public static IReadOnlyList<JobStatus> Status(string name, Study study, RunFolder folder, RunLog log)
    {
        var executor = Build(name, study.Settings, study.Catalog, log);
        using var owned = executor as IDisposable;
        return executor.Status(folder.Path);
    }

    public static IExecutor Build(string name, HostSettings settings, PluginCatalog catalog, RunLog log)
    {
        var problems = new Problems();
        var binder = new OptionBinder(catalog, problems);
        var known = catalog.OfKind(typeof(IExecutor)).Select(plugin => plugin.Name).ToList();
        var info = binder.Find(
            new(NodeKind.String, new("executor"), name),
            typeof(IExecutor),
            HostSettings.LocalExecutor
        );
        problems.ThrowIfAny();
        foreach (var section in settings.Sections.Except(known, StringComparer.OrdinalIgnoreCase))
        {
            problems.Add(
                new("cfield.json"),
                $"the section '{section}' belongs to no executor.{Spelling.Suggest(section, known)}"
            );
        }

        var bound = binder.Bind(info!, settings.OptionsOf(info!), []);
        problems.ThrowIfAny();
        return bound!.Build<IExecutor>(new IdleContext(log.Info));
    }
}
