using System.Text.Json;
using System.Text.Json.Nodes;

namespace CField.Engine.Planning;

/// <summary>
/// Remembers how a workflow's steps were last set, in order to say why one runs again. Nothing else depends on it.
/// </summary>
internal sealed class History
{
    private const int LongestValue = 80;

    // By step, and then by sweep point.
    private readonly Dictionary<string, Dictionary<string, Entry>> steps = [];
    private readonly ILookup<string, string> settingsNow;

    public History(Plan plan, ResultStore store)
    {
        settingsNow = plan
            .Tasks.DistinctBy(task => task.Recipe)
            .ToLookup(task => task.Step.Name, task => task.Recipe.Settings);
        var path = PathOf(plan, store);
        try
        {
            steps = File.Exists(path) ? ResultFile.Read<Dictionary<string, Dictionary<string, Entry>>>(path) : [];
        }
        catch (Exception error) when (error is InvalidDataException or JsonException)
        {
            // Without it, every step is simply explained as new.
        }
    }

    public static void Record(Plan plan, ResultStore store)
    {
        // A step that is set alike at every point needs one entry.
        static Dictionary<string, Entry> Entries(PlannedStep step) =>
            step
                .Tasks.DistinctBy(task => task.Recipe)
                .DistinctBy(task => task.PointText)
                .ToDictionary(task => task.PointText, task => new Entry(task.Recipe.Code, task.Recipe.Settings));

        ResultFile.Write(PathOf(plan, store), plan.Steps.ToDictionary(step => step.Name, Entries), durable: false);
    }

    /// <summary>Why a task that is not stored has to run.</summary>
    public string Why(PlannedTask task, Forecast forecast) =>
        Cause(task, forecast)
        + (forecast[task].ReplayedSamples is > 0 and var count ? $"; replays {count} samples" : "");

    private string Cause(PlannedTask task, Forecast forecast)
    {
        var storedSamples = forecast[task].StoredSamples;
        var continues = storedSamples > 0 ? $"continues from {storedSamples} stored samples" : null;
        if (steps.GetValueOrDefault(task.Step.Name) is not { Count: > 0 } earlier)
        {
            return continues ?? "new step";
        }

        if (LastEntry(task, earlier) is not { } last)
        {
            return "new sweep point";
        }

        var changes = Changes("", JsonNode.Parse(last.Settings), JsonNode.Parse(task.Recipe.Settings)).ToList();
        if (changes.Count > 0)
        {
            return string.Join("; ", changes.Append(continues).OfType<string>());
        }

        if (last.Code != task.Recipe.Code)
        {
            var earlierCode = last.Code.Split(", ");
            var changed = task.Recipe.Plugins.FirstOrDefault(plugin =>
                !earlierCode.Contains($"{plugin.Name} {plugin.Identity}")
            );
            return $"the plugin '{(changed ?? task.Recipe.Plugin.Info).Name}' changed";
        }

        var missingInput = task.Inputs.Find(input => !forecast[input].IsStored);
        return continues
            ?? (
                missingInput is null
                    ? "no result is stored for these inputs"
                    : $"its input '{missingInput.Step.Name}' runs"
            );
    }

    private static string PathOf(Plan plan, ResultStore store) =>
        Path.Combine(store.Root, "history", Hashes.OfText(plan.Workflow.Name) + ".result");

    /// <summary>How the task was last set; null if it is at a new point of the sweep.</summary>
    private Entry? LastEntry(PlannedTask task, Dictionary<string, Entry> earlier)
    {
        if (earlier.TryGetValue(task.PointText, out var atThisPoint) || earlier.Count > 1)
        {
            return atThisPoint;
        }

        // One entry stands for every point, unless another point of today's sweep is still set like it.
        var only = earlier.Values.Single();
        var isAnotherPoints =
            only.Settings != task.Recipe.Settings && settingsNow[task.Step.Name].Contains(only.Settings);
        return isAnotherPoints ? null : only;
    }

    private static IEnumerable<string> Changes(string name, JsonNode? before, JsonNode? after)
    {
        if (JsonNode.DeepEquals(before, after))
        {
            return [];
        }

        var (old, now) = (AsObject(before), AsObject(after));
        if (old is null || now is null || !JsonNode.DeepEquals(old["use"], now["use"]))
        {
            return [$"{(name.Length == 0 ? "use" : name)} changed from {Brief(before)} to {Brief(after)}"];
        }

        // An option that was added to a plugin is not written while it has its default.
        static JsonNode? Member(JsonObject options, string key) =>
            options.ContainsKey(key) ? options[key] : "its default";

        var keys = old.Concat(now).Select(member => member.Key).Distinct();
        return keys.SelectMany(key => Changes($"{name}.{key}".TrimStart('.'), Member(old, key), Member(now, key)));
    }

    // A plugin with no option to state is written as its name alone.
    private static JsonObject? AsObject(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.String ? new() { ["use"] = value.DeepClone() } : value as JsonObject;

    private static string Brief(JsonNode? value)
    {
        var text = OptionText.Show((value as JsonObject)?["use"] ?? value);
        return text.Length > LongestValue ? text[..(LongestValue - 1)] + "…" : text;
    }

    private sealed record Entry(string Code, string Settings);
}
