using System.Text.Json;
using System.Text.Json.Nodes;

namespace CField.Engine.Planning;

/// <summary>Remembers how a workflow's steps were last set, in order to say why one runs again. Nothing else depends on it.</summary>
internal sealed class History
{
    private readonly Dictionary<string, Dictionary<string, Entry>> steps = [];
    private readonly ILookup<string, string> settingsNow;
    private readonly string path;

    public History(Plan plan, ResultStore store)
    {
        settingsNow = plan
            .Tasks.DistinctBy(task => task.Recipe)
            .ToLookup(task => task.Step.Name, task => task.Recipe.Settings);
        path = Path.Combine(store.Root, "history", Hashes.OfText(plan.Workflow.Name) + ".result");
        try
        {
            steps = File.Exists(path) ? ResultFile.Read<Dictionary<string, Dictionary<string, Entry>>>(path) : [];
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            // Without it, every step is simply explained as new.
        }
    }

    public void Record(Plan plan)
    {
        // A step that is set alike at every point needs one entry.
        var now = plan.Steps.ToDictionary(
            step => step.Name,
            step =>
                step.Tasks.DistinctBy(task => task.Recipe)
                    .DistinctBy(task => task.PointText)
                    .ToDictionary(task => task.PointText, task => new Entry(task.Recipe.Code, task.Recipe.Settings))
        );
        ResultFile.Write(path, now);
    }

    /// <summary>Why a task that is not stored has to run.</summary>
    public string Why(PlannedTask task, Forecast forecast)
    {
        var earlier = steps.GetValueOrDefault(task.Step.Name);
        if (earlier is null or { Count: 0 })
        {
            return forecast[task].StoredSamples > 0 ? Continues() : "new step";
        }

        if (
            (earlier.GetValueOrDefault(task.PointText) ?? (earlier.Count == 1 ? earlier.Values.First() : null))
                is not { } last
            || (
                last.Settings != task.Recipe.Settings
                && !earlier.ContainsKey(task.PointText)
                && settingsNow[task.Step.Name].Contains(last.Settings)
            )
        )
        {
            return "new sweep point";
        }

        var changes =
            last.Settings == task.Recipe.Settings
                ? []
                : Changes("", JsonNode.Parse(last.Settings), JsonNode.Parse(task.Recipe.Settings)).ToList();
        return changes.Count > 0
                ? string.Join("; ", forecast[task].StoredSamples > 0 ? changes.Append(Continues()) : changes)
            : last.Code != task.Recipe.Code
                ? $"the plugin '{task.Recipe.Plugins.FirstOrDefault(HasChanged)?.Name}' changed"
            : forecast[task].StoredSamples > 0 ? Continues()
            : task.Inputs.Find(input => !forecast[input].IsStored) is { } input ? $"its input '{input.Step.Name}' runs"
            : "no result is stored for these inputs";

        bool HasChanged(PluginInfo plugin) =>
            !last.Code.Contains($"{plugin.Name} {plugin.Identity}", StringComparison.Ordinal);

        string Continues() => $"continues from {forecast[task].StoredSamples} stored samples";
    }

    private static IEnumerable<string> Changes(string name, JsonNode? before, JsonNode? after)
    {
        if (before is JsonObject old && after is JsonObject now && JsonNode.DeepEquals(old["use"], now["use"]))
        {
            return old.Concat(now)
                .Select(member => member.Key)
                .Distinct()
                .SelectMany(key => Changes($"{name}.{key}".TrimStart('.'), old[key], now[key]));
        }

        static string Brief(JsonNode? value) =>
            OptionText.Show((value as JsonObject)?["use"] ?? value) is var text && text.Length > 80
                ? text[..79] + "…"
                : OptionText.Show((value as JsonObject)?["use"] ?? value);
        return JsonNode.DeepEquals(before, after)
            ? []
            : [$"{(name.Length == 0 ? "use" : name)} changed from {Brief(before)} to {Brief(after)}"];
    }

    private sealed record Entry(string Code, string Settings);
}
