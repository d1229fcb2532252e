using System.Collections.Concurrent;
using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>
/// Makes the files of a run's figures and reports, side by side. Each is stored under a key of all that it shows and of
/// the code that drew it, so a rerun draws nothing.
/// </summary>
internal sealed class Drawings(RunState run, Table summary, List<Remark> remarks)
{
    private readonly ConcurrentDictionary<PlannedTask, Remark> undrawn = [];
    private readonly List<Remark> unwritten = [];

    public IEnumerable<Remark> Failures =>
        run.Plan.Tasks.Select(undrawn.GetValueOrDefault).OfType<Remark>().Concat(unwritten);

    /// <summary>Each figure's files by extension, and the reports by file name.</summary>
    public (List<(PlannedTask Task, IDictionary<string, byte[]> Files)>, List<KeyValuePair<string, byte[]>>) Make()
    {
        // A figure that another plotter takes is a part of that one, but a movie must still play by itself.
        var plots = run.Plan.Tasks.Where(task => task.Kind == PluginKind.Plotter).ToList();
        var nested = plots.SelectMany(task => task.Inputs).ToHashSet();
        var figures = plots.FindAll(task =>
            run.Outcomes[task] is { HasResult: true, LeftOut: null }
            && (!nested.Contains(task) || run.ResultOf(task)?.Figure?.Movie is not null)
        );
        var renderers = figures.Count > 0 ? run.Plan.Output.Renderers : [];
        var drawn = InParallel(figures, task => (task, Draw(task, renderers)));

        var content = new ReportContent(run, summary, [.. Failures, .. remarks]);
        var reports = InParallel(Reports(figures), report =>
            Write(report.Step, report.Writer, report.Figures, content)
        );
        unwritten.AddRange(reports.Select(report => report.Failure).OfType<Remark>());
        return (drawn.FindAll(figure => figure.Item2.Count > 0), [.. reports.SelectMany(report => report.Files)]);
    }

    // Starting the thread pool would take a twentieth of a rerun.
    private List<TResult> InParallel<T, TResult>(List<T> items, Func<T, TResult> make)
    {
        var results = new TResult[items.Count];
        var taken = -1;
        object Work()
        {
            for (var i = Interlocked.Increment(ref taken); i < items.Count; i = Interlocked.Increment(ref taken))
            {
                run.Cancellation.ThrowIfCancellationRequested();
                results[i] = make(items[i]);
            }

            return results;
        }

        var threads = Math.Min(Math.Max(1, run.Settings.Threads), items.Count);
        var started = Enumerable.Range(0, threads).Select(_ => Background.Start(Work, run.Cancellation)).ToList();
        started.ForEach(wait => wait());
        return [.. results];
    }

    /// <summary>
    /// The reports that the workflow asks for, and a web page like the first unless it asks for one itself.
    /// </summary>
    private List<(string Step, BoundPlugin Writer, List<PlannedTask> Figures)> Reports(List<PlannedTask> figures)
    {
        List<PlannedTask> Shown(PlannedTask? report)
        {
            var named = report?.Step.Inputs.SelectMany(input =>
                run.Plan.Steps.First(step => step.Definition == input).Tasks
            );
            var shown = report?.Step.Inputs.Count > 0 ? named! : figures;
            return [.. shown.Where(task => !undrawn.ContainsKey(task))];
        }

        var asked = run.Plan.Reports;
        var reports = asked.Select(task => (task.Step.Name, Writer: task.Recipe.Plugin, Shown(task))).ToList();
        var first = asked.Count > 0 ? asked[0] : null;
        var needsPage =
            reports.Count + figures.Count > 0 && !reports.Exists(report => OutputPlugins.IsPage(report.Writer));
        if (needsPage && run.Plan.Output.PageLike(first?.Recipe.Plugin) is { } page)
        {
            reports.Add((page.Info.Name, page, Shown(first)));
        }

        return reports;
    }

    private IDictionary<string, byte[]> Draw(PlannedTask task, IReadOnlyList<BoundPlugin> renderers)
    {
        Dictionary<string, byte[]> Files()
        {
            var figure = run.ResultOf(task)!.Figure!;
            using var context = new TaskContext(task, run);
            var files = renderers.ToDictionary(
                renderer => "." + renderer.Info.Name.Split('-')[0],
                renderer => renderer.Build<IFigureRenderer>(context).Render(figure)
            );
            files[".csv"] = PlottedNumbers.ToCsv(figure);
            return files.Where(file => file.Value.Length > 0).ToDictionary();
        }

        try
        {
            var files = Stored([run.Outcomes[task].Key], renderers, Files);
            return run.ResultOf(task)?.Figure?.Movie is { } movie
                ? new Dictionary<string, byte[]>(files) { [".gif"] = movie }
                : files;
        }
        catch (Exception error)
        {
            undrawn[task] = Failure(task.Title, error);
            return new Dictionary<string, byte[]>();
        }
    }

    private (IDictionary<string, byte[]> Files, Remark? Failure) Write(
        string step,
        BoundPlugin plugin,
        List<PlannedTask> figures,
        ReportContent content
    )
    {
        Dictionary<string, byte[]> Files()
        {
            using var context = new OutputContext(step, run);
            var writer = plugin.Build<IReportWriter>(context);
            return new() { [writer.FileName] = writer.Write(content.ToReport(figures)) };
        }

        try
        {
            return (Stored(content.Fingerprint(figures), [plugin], Files), null);
        }
        catch (Exception error)
        {
            return (new Dictionary<string, byte[]>(), Failure(step, error));
        }
    }

    private static Remark Failure(string place, Exception error) =>
        new(Severity.Failure, place, TaskRunner.Describe(error)) { IsGrave = true };

    private IDictionary<string, byte[]> Stored(
        IEnumerable<string> shown,
        IReadOnlyList<BoundPlugin> plugins,
        Func<Dictionary<string, byte[]>> make
    )
    {
        var parts = plugins.SelectMany(plugin => plugin.Plugins).ToList();
        var code = parts.Select(part => part.Origin.Hash).Append($"{typeof(Drawings).Module.ModuleVersionId}");
        var options = plugins.Select(plugin => OptionText.ToJson(plugin).ToJsonString(Node.Compact));
        var key = Hashes.OfText(string.Join('\n', [.. code, .. options, .. shown]));
        if (run.Store.Load(key, run.Notice) is { } stored)
        {
            run.Store.MarkUsed(key, null);
            return stored.Files;
        }

        var result = new StepResult();
        foreach (var file in make())
        {
            result.Files.Add(file);
        }

        run.Store.Save(key, StoredResult.Of(result, parts, 0));
        return result.Files;
    }

    private sealed class OutputContext(string step, RunState run) : PluginOwner
    {
        public override ulong Seed => 0;

        public override int Threads => run.Settings.Threads;

        public override CancellationToken Cancellation => run.Cancellation;

        public override void Progress(double fraction) { }

        public override void Log(string message) => run.Log.Info($"{step}: {message}");
    }
}
