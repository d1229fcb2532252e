using System.Text.Json.Nodes;

namespace CField.Engine.Runs;

/// <summary>All that a worker needs. Like a provenance file, it can be read as a workflow.</summary>
internal sealed record WorkOrder(JsonObject Workflow, string Output, string Cache, string Executor, Keep? Keep)
{
    public const string LastJobPrefix = "report-";

    public static WorkOrder Load(string path) =>
        JsonReader.ReadFile(path) is var root && root["output"] is { } output
            ? new(
                [],
                output.Text,
                root["cache"]!.Text,
                root["executor"]!.Text,
                HostSettings.ReadKeep(root["keep"]?.Text, path)
            )
            : throw Problems.Of(root.Place, "this is not a work order.");

    /// <summary>
    /// Returns its path, and the id of its last job. Both change with anything that changes a result.
    /// </summary>
    public (string Path, string LastJob) Save(RunFolder folder, Plan plan)
    {
        var text = new JsonObject
        {
            ["format"] = "cfield-provenance",
            ["output"] = Output,
            ["cache"] = Cache,
            ["executor"] = Executor,
            ["keep"] = Keep is null ? "" : OptionInfo.ChoiceName(Keep),
            ["workflow"] = Workflow,
        }.ToJsonString(Node.Indented);
        var hash = Hashes.OfText(text + string.Concat(plan.Tasks.Select(task => task.Key)))[..12];
        AtomicFile.WriteText(folder.In($"order-{hash}.json"), text);
        return (folder.In($"order-{hash}.json"), LastJobPrefix + hash);
    }
}
