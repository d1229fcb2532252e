using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text.Json.Nodes;
using CField.Engine.Execution;

namespace CField.Engine.Output;

/// <summary>The record of how a run's results were made. <c>cfield run</c> takes it as a workflow.</summary>
internal static class Provenance
{
    public const int Version = 1;

    public static string ToolVersion { get; } = typeof(Provenance).Assembly.GetName().Version!.ToString(3);

    /// <summary>The workflow with its includes, overrides, paths and outside plugins resolved.</summary>
    public static JsonObject ResolvedWorkflow(Plan plan)
    {
        var workflow = plan.Workflow.ToJson(plan.Files.Resolve);
        workflow["plugins"] = new JsonArray([
            .. plan
                .Plugins.Where(plugin => !plugin.Origin.IsBuiltIn)
                .Select(plugin => plugin.Origin.Path)
                .Distinct()
                .Select(path => JsonValue.Create(path)),
        ]);
        return workflow;
    }

    public static JsonObject Of(RunState run, DateTime started) =>
        new()
        {
            ["format"] = "cfield-provenance",
            ["version"] = Version,
            ["cfield"] = ToolVersion,
            ["workflow"] = ResolvedWorkflow(run.Plan),
            ["plugins"] = new JsonArray([
                .. run.Plan.Plugins.Select(plugin => new JsonObject
                {
                    ["name"] = plugin.Name,
                    ["file"] = Path.GetFileName(plugin.Origin.Path),
                    ["version"] = plugin.Type.Assembly.GetName().Version?.ToString(3),
                    ["resultsVersion"] = plugin.Declaration.ResultsVersion,
                    ["hash"] = plugin.Origin.Hash,
                }),
            ]),
            ["inputs"] = new JsonObject(
                run.Plan.Files.Found.Select(file => KeyValuePair.Create(file.Key, (JsonNode?)file.Value.Hash))
            ),
            ["cache"] = run.Store.Root,
            ["hardware"] = Hardware(run.Settings.Threads),
            ["timings"] = new JsonObject
            {
                ["started"] = started,
                ["wallSeconds"] = Math.Round((DateTime.UtcNow - started).TotalSeconds, 2),
                ["taskSeconds"] = Math.Round(run.Outcomes.Values.Sum(outcome => outcome.Seconds), 2),
            },
            ["tasks"] = new JsonArray([.. run.Plan.Tasks.Select(task => Describe(task, run))]),
        };

    private static JsonObject Describe(PlannedTask task, RunState run)
    {
        var outcome = run.Outcomes[task];
        var described = new JsonObject
        {
            ["step"] = task.Step.Name,
            ["point"] = new JsonObject(
                task.Point.Select(axis => KeyValuePair.Create(axis.Label.Name, (JsonNode?)axis.Text))
            ),
            ["outcome"] = OptionInfo.ChoiceName(outcome.Ending),
            ["key"] = outcome.Key,
            ["seconds"] = Math.Round(outcome.Seconds, 3),
            ["options"] = JsonNode.Parse(task.Recipe.AllSettings),
        };
        if (task.Shot is { } shot)
        {
            described["shot"] = shot.Index;
        }

        if (task.Kind == PluginKind.Simulation)
        {
            described["stream"] = $"{task.Seed:x16}";
            described["samples"] = $"samples/{task.ChainKey}";
        }

        // With this, the Python package reads stored fields without starting the tool.
        if (task.Kind == PluginKind.Simulation && task.Shot is null && run.ResultOf(task) is { Gas: { } gas } result)
        {
            described["fields"] = new JsonObject
            {
                ["count"] = result.SampleCount,
                ["timed"] = gas.HasTime,
                ["gas"] = Exchange.SampleMessages.ToJson(gas),
            };
        }

        return described;
    }

    private static JsonObject Hardware(int threads) =>
        new()
        {
            ["processor"] = (
                File.Exists("/proc/cpuinfo")
                    ? File.ReadLines("/proc/cpuinfo")
                        .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
                        ?.Split(':', 2)[1]
                        .Trim()
                    : null
            ) ?? Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER"),
            ["architecture"] = RuntimeInformation.ProcessArchitecture.ToString(),
            ["vectorBits"] =
                Vector512.IsHardwareAccelerated ? 512
                : Vector256.IsHardwareAccelerated ? 256
                : Vector128.IsHardwareAccelerated ? 128
                : 0,
            ["cores"] = Environment.ProcessorCount,
            ["threads"] = threads,
            ["system"] = RuntimeInformation.OSDescription,
            ["runtime"] = RuntimeInformation.FrameworkDescription,
        };
}
