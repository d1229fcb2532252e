using CField.Engine.Runs;

namespace CField.Cli.Commands;

/// <summary>A command on the runs in a store: all of them, or those that the user names.</summary>
internal abstract class RunsCommand : HostCommand
{
    private readonly Argument<string?> name = new("RUN")
    {
        Description = "A workflow's name, or its output folder [default: all runs in the store].",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "The run's output folder.",
        HelpName = "DIR",
    };

    protected RunsCommand(string command, string description)
        : base(command, description)
    {
        Add(name);
        Add(output);
    }

    protected sealed override int Run(ParseResult parsed, HostSettings settings)
    {
        var code = ExitCodes.Done;
        var runs = KnownRun.Of(Select(parsed, settings), settings, message =>
        {
            Console.Error.WriteLine("error: " + message);
            code = ExitCodes.StepFailed;
        });
        if (runs.Count > 0 || code == ExitCodes.Done)
        {
            Run(runs, settings);
        }

        runs.ForEach(run => (run.Executor as IDisposable)?.Dispose());
        return code;
    }

    protected abstract void Run(List<KnownRun> runs, HostSettings settings);

    private List<RunFolder> Select(ParseResult parsed, HostSettings settings)
    {
        var all = RunFolder.All(new(settings.Cache)).ToList();
        if ((Folder(parsed, output) ?? parsed.GetValue(name)) is not { Length: > 0 } word)
        {
            return all;
        }

        var named = all.FindAll(folder =>
            folder.Record is { } run
            && (
                run.Name == word
                || run.Workflow == Path.GetFileNameWithoutExtension(word)
                || run.Output == Path.TrimEndingDirectorySeparator(Path.GetFullPath(word))
            )
        );
        return named.Count > 0
            ? named
            : throw new InputException(
                $"there is no run '{word}' in {settings.Cache}."
                    + $"{Spelling.Suggest(word, all.Select(folder => folder.Record!.Workflow))}"
            );
    }
}
