using CField.Cli.Terminal;
using CField.Engine.Catalog;
using CField.Engine.Runs;
using CField.Engine.Store;

namespace CField.Cli.Commands;

/// <summary>A run in the store, with what its process or its scheduler says of it.</summary>
internal sealed record KnownRun(RunFolder Folder, RunRecord Record, IExecutor? Executor, IReadOnlyList<JobStatus> Jobs)
{
    public bool IsAlive => Executor is null ? Folder.End is null && FileLock.IsHeld(Folder.LockPath) : Jobs.Any(job => job.State is JobState.Waiting or JobState.Running);

    public string Title => $"{Record.Name} → {Record.Output}";

    public static IEnumerable<KnownRun> All(HostSettings settings)
    {
        var catalog = new Lazy<PluginCatalog>(() => PluginCatalog.Load(settings, []));
        foreach (var folder in RunFolder.All(new(settings.Cache)))
        {
            var record = folder.Record!;
            var executor = record.Executor == HostSettings.LocalExecutor || folder.End is not null ? null : Executors.Build(record.Executor, settings, catalog.Value, Console.WriteLine);
            yield return new(folder, record, executor, [.. executor?.Status(folder.Path).Where(job => record.JobSeconds!.ContainsKey(job.Id) || job.State < JobState.Ended) ?? []]);
        }
    }
}

/// <summary>A command on the runs in a store: all of them, or those that the user names.</summary>
internal abstract class RunsCommand : HostCommand
{
    private readonly Argument<string?> name = new("RUN") { Description = "A workflow's name, or its output folder [default: all runs in the store].", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> output = new("--out") { Description = "The run's output folder.", HelpName = "DIR" };

    protected RunsCommand(string command, string description)
        : base(command, description)
    {
        Add(name);
        Add(output);
    }

    protected List<KnownRun> Select(ParseResult parsed, HostSettings settings)
    {
        var all = KnownRun.All(settings).ToList();
        if ((Folder(parsed, output) ?? parsed.GetValue(name)) is not { Length: > 0 } word)
        {
            return all;
        }

        var named = all.FindAll(run => run.Record.Name == word || run.Record.Workflow == Path.GetFileNameWithoutExtension(word) || run.Record.Output == Path.TrimEndingDirectorySeparator(Path.GetFullPath(word)));
        return named.Count > 0 ? named : throw new InputException($"there is no run '{word}' in {settings.Cache}.{Spelling.Suggest(word, all.Select(run => run.Record.Workflow))}");
    }
}

internal sealed class StatusCommand() : RunsCommand("status", "Shows the progress of runs, local or on a cluster.")
{
    private const int MostLines = 20;

    protected override int Run(ParseResult parsed, HostSettings settings)
    {
        var runs = Select(parsed, settings);
        if (runs.Count == 0)
        {
            Console.WriteLine($"There are no runs in {settings.Cache}.");
        }

        foreach (var run in runs)
        {
            var progress = run.Executor is null ? run.Folder.ProgressOf(LocalRun.WholeRun) : RemoteRun.Progress(run.Folder, run.Jobs);
            Console.WriteLine($"{run.Title}: {State(run, progress)}");
            var jobs = run.Jobs.GroupBy(job => job.State).Select(group => $"{group.Count()} {OptionInfo.ChoiceName(group.Key)}").ToList();
            IEnumerable<string> details = [
                .. jobs.Count > 0 ? [$"{run.Record.Executor} jobs: {string.Join(", ", jobs)}"] : Array.Empty<string>(),
                .. run.IsAlive ? progress?.Active.Select(work => $"{work.Fraction * 100,3:0}%  {work.Title}") ?? [] : [],
                .. run.Jobs.Where(job => job.State == JobState.Failed).Select(job => $"{job.Detail}; see {run.Folder.LogOf(job.Id)}"),
                .. run.Folder.End?.Remarks.Where(remark => remark.Severity == Severity.Failure).Select(remark => $"{remark.Place} failed: {remark.Text}") ?? []];
            details.Take(MostLines).ToList().ForEach(line => Console.WriteLine("  " + line));
        }

        return ExitCodes.Done;
    }

    private static string State(KnownRun run, RunProgress? progress) => run switch
    {
        { IsAlive: true } => progress is null ? "running" : "running, " + ProgressDisplay.Describe(progress),
        { Folder.End.BadInput: { } message } => "stopped by bad input: " + message,
        { Folder.End: { } end } => end.Remarks.Any(remark => remark.Severity == Severity.Failure) ? "finished, with failures" : "finished",
        _ => $"{(run.Folder.IsCancelled ? "cancelled" : "interrupted")}; the same command carries on",
    };
}
