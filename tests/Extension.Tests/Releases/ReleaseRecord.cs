using System.Text.Json.Nodes;
using CField.Engine.Planning;

namespace CField.Tests.Extension;

/// <summary>
/// What decides whether a stored run is found, as rows of text. tests/Data/releases holds the rows of each release.
/// </summary>
internal static class ReleaseRecord
{
    /// <summary>What turns the four stored samples of short.json into eight.</summary>
    public static readonly string[] LongerRun = ["samples=8", "duration=0.8 ms"];

    /// <summary>The options that are in every key of a plugin.</summary>
    public static IEnumerable<string> KeyedOptions(PluginInfo plugin) =>
        Options(plugin.Options, option => option.Declaration.Added)
            .Where(option => !option.IsAdded)
            .Select(option => option.Path);

    /// <summary>The seed and the keys of each simulation in a recorded workflow.</summary>
    public static IEnumerable<string> Simulations(string release, string workflow) =>
        Tasks(release, $"workflows/{workflow}.json", Product.BuiltIn)
            .Where(task => task.Kind == PluginKind.Simulation)
            .Select(task => $"{workflow}\t{task.Title}\t{task.Seed:x16}\t{task.ChainKey}\t{task.Key}");

    /// <summary>A plugin's options in order, as paths such as <c>legend.text</c>, and whether each is added.</summary>
    public static IEnumerable<(string Path, bool IsAdded)> Options(
        IEnumerable<OptionInfo> options,
        Func<OptionInfo, bool> isAdded
    )
    {
        foreach (var option in options)
        {
            yield return (option.Name, isAdded(option));
            var type = OptionInfo.ItemType(option.Type) ?? option.Type;
            if (OptionInfo.ShapeOf(type) == OptionShape.Record && !isAdded(option))
            {
                foreach (var inner in Options(OptionInfo.Of(type), isAdded))
                {
                    yield return ($"{option.Name}.{inner.Path}", inner.IsAdded);
                }
            }
        }
    }

    /// <summary>The tasks of a recorded workflow, whose includes are those recorded beside it.</summary>
    public static IEnumerable<PlannedTask> Tasks(string release, string workflow, PluginCatalog catalog)
    {
        var reader = new Engine.Documents.WorkflowReader(Path.Combine(release, "workflows"));
        return Planner.Plan(reader.Read(Path.Combine(release, workflow)), catalog).Tasks;
    }

    /// <summary>The keys of a task, and all that they are made from.</summary>
    public static JsonObject Of(PlannedTask task) =>
        new()
        {
            ["task"] = task.Title,
            ["code"] = task.Recipe.Code,
            ["options"] = JsonNode.Parse(task.Recipe.Settings),
            ["seed"] = $"{task.Seed:x16}",
            ["key"] = task.Key,
            ["samples"] = task.Kind == PluginKind.Simulation ? task.ChainKey : null,
        };
}
