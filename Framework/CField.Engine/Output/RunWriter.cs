using System.Text;
using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>Writes what a run leaves: tables, figures, reports and provenance.</summary>
internal sealed class RunWriter(RunState run, string folder)
{
    private const long MostBytesHeld = 200 << 20;

    private readonly OutputFolder output = new(folder, run.Plan.Files.Found.Keys, run.Notice);

    public RunResult Write(DateTime started)
    {
        var held = HoldResults();
        var tables = new RunTables(run);
        var summary = tables.Summary();
        var remarks = new Remarks(run);
        var merged = remarks.Merged();
        output.Write("summary.csv", stream => Csv.Write(stream, [summary]));
        foreach (
            var (name, parts) in run.Plan.Steps.SelectMany(tables.OfStep).Append(("estimates", tables.Estimates()))
        )
        {
            WriteTable(name, parts);
        }

        foreach (var task in run.Plan.Tasks.Where(task => task.Kind != PluginKind.Plotter))
        {
            foreach (var (name, content) in run.ResultOf(task)?.Files ?? new Dictionary<string, byte[]>())
            {
                WriteFile(Path.ChangeExtension(name, null) + PointSuffix(task), Path.GetExtension(name), content);
            }
        }

        var failures = WriteDrawings(new(run, summary, merged));
        List<Remark> inFull = [.. failures, .. remarks.InFull()];
        WriteTable("remarks", [Remarks.ToTable(inFull)]);
        output.Write(
            "provenance.json",
            Encoding.UTF8.GetBytes(Provenance.Of(run, started).ToJsonString(Node.Indented) + "\n")
        );
        output.Finish();
        GC.KeepAlive(held);
        return new(folder, summary, inFull)
        {
            MergedRemarks = [.. failures, .. merged],
            Computed = Count(Ending.Computed),
            Reused = Count(Ending.Reused),
        };
    }

    private static string Safe(string text) =>
        string.Concat(
            text.Where(c => c != ' ').Take(120).Select(c => char.IsLetterOrDigit(c) || c is '-' or '_' or '.' ? c : '_')
        );

    /// <summary>
    /// The tables, remarks and reports each go through all results. Those that fit in a fixed amount of memory are
    /// held, and so are read only once.
    /// </summary>
    private List<StoredResult?> HoldResults()
    {
        var held = new List<StoredResult?>();
        long bytes = 0;
        foreach (var outcome in run.Outcomes.Values.Where(outcome => outcome.HasResult))
        {
            var file = new FileInfo(run.Store.PathOf(outcome.Key));
            if (file.Exists && bytes + file.Length <= MostBytesHeld)
            {
                bytes += file.Length;
                held.Add(run.Store.Load(outcome.Key, run.Notice));
            }
        }

        return held;
    }

    private int Count(Ending ending) => run.Outcomes.Values.Count(outcome => outcome.Ending == ending);

    private string FreeName(string stem, string extension) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(n => n == 1 ? stem + extension : $"{stem}-{n}{extension}")
            .First(name => !output.Has(name));

    private void WriteTable(string name, IEnumerable<Table> parts) =>
        output.Write(FreeName("tables/" + Safe(name), ".csv"), stream => Csv.Write(stream, parts));

    private void WriteFile(string stem, string extension, byte[] content) =>
        output.Write(FreeName(stem, extension), content);

    /// <summary>What tells a task's files from those of the step's other sweep points: <c>-194nK</c>.</summary>
    private string PointSuffix(PlannedTask task)
    {
        var sweep = run.Plan.Sweep;
        var varying = task.Point.Where(axis => sweep.ValuesOf(sweep.AxisOf(axis.Label.Name)).Skip(1).Any());
        return Safe(string.Concat(varying.Select(axis => "-" + axis.Text)));
    }

    /// <summary>Writes the figures and the reports, and gives a remark for each that could not be made.</summary>
    private List<Remark> WriteDrawings(Drawings drawings)
    {
        var (figures, reports) = drawings.Make();
        foreach (var (task, files) in figures)
        {
            var stem = Path.ChangeExtension(FreeName($"figures/{task.Step.Name}{PointSuffix(task)}", ".png"), null);
            foreach (var (extension, content) in files)
            {
                WriteFile(stem, extension, content);
            }
        }

        foreach (var (name, content) in reports)
        {
            WriteFile(Path.ChangeExtension(name, null), Path.GetExtension(name), content);
        }

        return [.. drawings.Failures];
    }
}
