using CField.Engine.Catalog;

namespace CField.Cli.Commands;

/// <summary>A command that takes the host's settings, with flags on top.</summary>
internal abstract class HostCommand : Command
{
    private readonly Option<string> cache = new("--cache")
    {
        Description = "The store of samples and results [default: .cfield].",
        HelpName = "DIR",
    };
    private readonly Option<string[]> plugins = new("--plugins")
    {
        Description = "More plugins: a .py or .cs file, an assembly, a project or a folder. May be repeated.",
        HelpName = "PATH",
    };

    protected HostCommand(string name, string description)
        : base(name, description)
    {
        Add(cache);
        Add(plugins);
        SetAction(parsed =>
        {
            var settings = HostSettings.Load();
            return Run(
                parsed,
                settings with
                {
                    Cache = Folder(parsed, cache) ?? settings.Cache,
                    Plugins = [.. settings.Plugins, .. parsed.GetValue(plugins) ?? []],
                }
            );
        });
    }

    protected static string? Folder(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is ""
            ? throw new InputException($"{option.Name} needs a path.")
            : parsed.GetValue(option);

    /// <summary>Loads the plugins, and warns of those that do not work.</summary>
    protected static PluginCatalog LoadPlugins(HostSettings settings)
    {
        var catalog = PluginCatalog.Load(settings, []);
        foreach (var failure in catalog.Failures.Concat(catalog.TryConstructors()))
        {
            Console.Error.WriteLine("warning: " + failure);
        }

        return catalog;
    }

    protected abstract int Run(ParseResult parsed, HostSettings settings);
}

/// <summary>A command that takes a workflow, with overrides.</summary>
internal abstract class WorkflowCommand : HostCommand
{
    private readonly Argument<string> workflow = new("WORKFLOW")
    {
        Description = "A workflow file, or the name of a shipped workflow such as quickstart.",
    };
    private readonly Option<string[]> set = new("--set")
    {
        Description = "Sets a parameter or STEP.OPTION, as in box=50um. May be repeated.",
        HelpName = "NAME=VALUE",
    };
    private readonly Option<string[]> sweep = new("--sweep")
    {
        Description = "Sweeps a parameter or STEP.OPTION, as in g=0.1,0.2. May be repeated.",
        HelpName = "NAME=V1,V2",
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "The output folder [default: results/WORKFLOW].",
        HelpName = "DIR",
    };
    private readonly Option<int?> threads = new("--threads")
    {
        Description = "The number of threads [default: all cores].",
        HelpName = "N",
    };
    private readonly Option<string> executor = new("--executor")
    {
        Description = "Where the work runs: local or slurm [default: local].",
        HelpName = "NAME",
    };

    private readonly Option<string> keep = new("--keep")
    {
        Description = "What simulations store: samples, or only checkpoints [default: as the workflow says].",
        HelpName = "WHAT",
    };

    private readonly Option<bool> json = new(Terminal.JsonEvents.Flag)
    {
        Description = "Prints events for another program, one JSON object to a line.",
    };

    private readonly Option<bool> stopWithInput = new("--stop-with-input")
    {
        Description = "Stops as on Ctrl-C when standard input gives a line or closes, as when the caller dies.",
    };

    protected WorkflowCommand(string name, string description)
        : base(name, description)
    {
        Add(workflow);
        Array.ForEach<Option>([set, sweep, output, threads, executor, keep, json, stopWithInput], Add);
    }

    protected sealed override int Run(ParseResult parsed, HostSettings settings)
    {
        if (parsed.GetValue(stopWithInput))
        {
            Terminal.Interruption.WatchInput();
        }

        var count = parsed.GetValue(threads) ?? settings.Threads;
        settings = settings with
        {
            Threads = count is >= 1 and <= HostSettings.MostThreads
                ? count
                : throw new InputException($"--threads must be from 1 to {HostSettings.MostThreads}, not {count}."),
            Executor = parsed.GetValue(executor) ?? settings.Executor,
            Keep = HostSettings.ReadKeep(parsed.GetValue(keep), keep.Name) ?? settings.Keep,
        };
        var request = new RunRequest(parsed.GetRequiredValue(workflow))
        {
            Set = parsed.GetValue(set) ?? [],
            Sweep = parsed.GetValue(sweep) ?? [],
            Output = Folder(parsed, output),
            Lines = parsed.GetValue(json) ? Terminal.JsonEvents.Log : Terminal.ProgressDisplay.Log,
        };
        return Run(parsed, Study.Load(request, settings), request);
    }

    protected abstract int Run(ParseResult parsed, Study study, RunRequest request);
}
