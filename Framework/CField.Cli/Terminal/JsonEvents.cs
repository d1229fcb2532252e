using System.Text;
using System.Text.Json.Nodes;
using CField.Engine.Catalog;
using CField.Engine.Exchange;
using CField.Engine.Planning;

namespace CField.Cli.Terminal;

/// <summary>
/// The output of <c>--json</c>, for other programs: one JSON object to a line. docs/other-languages.md describes it.
/// </summary>
internal static class JsonEvents
{
    public const string Flag = "--json";

    private const int MostReasons = 3;

    private static readonly Lock Writing = new();
    private static Stream? output;

    public static bool IsOn => output is not null;

    public static RunLog Log { get; } = new(line => Send(Describe(line)));

    /// <summary>Takes over the console, so that whatever a plugin prints becomes an event too.</summary>
    public static void Start()
    {
        if (IsOn)
        {
            return;
        }

        output = Console.OpenStandardOutput();
        Console.SetOut(new LineWriter());
        Send(
            new("hello")
            {
                ["format"] = "cfield-messages",
                ["version"] = Message.Version,
                ["cfield"] = Engine.Output.Provenance.ToolVersion,
            }
        );
    }

    /// <summary>Says why the command ends, and returns its exit code.</summary>
    public static int Error(int code, string text, Exception? cause = null)
    {
        var message = new Message("error") { ["code"] = code, ["text"] = text };
        if (cause?.Data[PluginCatalog.ClashingName] is string name)
        {
            message["clash"] = name;
        }

        Send(message);
        return code;
    }

    public static void Plan(Study study)
    {
        var history = new History(study.Plan, study.Store);
        Send(
            new("plan")
            {
                ["name"] = study.Plan.Workflow.Name,
                ["points"] = study.Plan.Sweep.Points.Count,
                ["seconds"] = Message.Finite(study.Forecast.Seconds(study.Settings.Threads)),
                ["bytes"] = Message.Finite(study.Forecast.Bytes),
                ["text"] = Commands.PlanCommand.Totals(study),
                ["steps"] = Message.List(study.Plan.Steps.Select(step => Describe(step, study.Forecast, history))),
            }
        );
    }

    /// <summary>Runs a study, with its plan, progress and result as events.</summary>
    public static int Run(Study study, RunRequest request, CancellationToken cancellation)
    {
        Plan(study);
        var result = WorkflowRunner.Run(study, request with { Progress = Progress }, cancellation);
        Send(
            new(result is null ? "submitted" : "result")
            {
                ["output"] = study.Output,
                ["cache"] = study.Store.Root,
                ["computed"] = result?.Computed,
                ["reused"] = result?.Reused,
                ["remarks"] = Message.List(result?.MergedRemarks.Select(Describe) ?? []),
            }
        );
        return result is { Succeeded: false } ? ExitCodes.StepFailed : ExitCodes.Done;
    }

    private static void Progress(RunProgress progress) =>
        Send(
            new("progress")
            {
                ["fraction"] = Message.Finite(progress.Fraction),
                ["seconds_left"] = progress.Stalled() is null ? Message.Finite(progress.SecondsLeft) : null,
                ["outlook"] = ProgressDisplay.Outlook(progress),
                ["active"] = Message.List(progress.Active.Select(work => (JsonNode)work.Title)),
            }
        );

    private static Message Describe(LogLine line) =>
        new("log")
        {
            ["level"] = OptionInfo.ChoiceName(line.Level == LogLevel.Routine ? LogLevel.Info : line.Level),
            ["text"] = line.Text,
            ["routine"] = line.Level == LogLevel.Routine,
        };

    private static JsonObject Describe(Remark remark) =>
        new()
        {
            ["severity"] = OptionInfo.ChoiceName(remark.Severity),
            ["place"] = remark.Place,
            ["text"] = remark.Text,
        };

    private static JsonObject Describe(PlannedStep step, Forecast forecast, History history)
    {
        var missing = step.Tasks.Where(task => !forecast[task].IsStored).ToList();
        var reasons = missing.Take(200).Select(task => history.Why(task, forecast)).Distinct().Take(MostReasons);
        return new()
        {
            ["step"] = step.Name,
            ["plugin"] = string.Join(", ", step.Tasks.Select(task => task.Recipe.Plugin.Info.Name).Distinct()),
            ["to_run"] = missing.Count,
            ["stored"] = step.Tasks.Count - missing.Count,
            ["core_seconds"] = Message.Finite(missing.Sum(task => forecast[task].Seconds)),
            ["bytes"] = Message.Finite(missing.Sum(task => forecast[task].Bytes)),
            ["why"] = string.Join("; ", reasons),
        };
    }

    public static void Send(Message message)
    {
        lock (Writing)
        {
            try
            {
                message.Write(output!);
            }
            catch (IOException)
            {
                // The caller is gone. The run still has to reach its checkpoint.
            }
        }
    }

    private sealed class LineWriter : TextWriter
    {
        private readonly StringBuilder line = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value)
        {
            if (value != '\n')
            {
                _ = line.Append(value);
                return;
            }

            Log.Info(line.ToString().TrimEnd('\r'));
            _ = line.Clear();
        }
    }
}
