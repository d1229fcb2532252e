using System.Text.Json.Nodes;

namespace CField.Engine.Store;

/// <summary>
/// What <c>cfield cache list</c> calls a simulation. Its about.txt has a title, and then a line for each option, from
/// which runs with the same title are told apart.
/// </summary>
internal static class ChainLabels
{
    private const int MostOptions = 4;
    private const int LongestOption = 60;

    public static string Text(string workflow, PlannedTask task)
    {
        // Runs of one step may differ only in the gas that they start from.
        static IEnumerable<string> Options(PlannedTask task, string prefix)
        {
            var settings = JsonNode.Parse(task.Recipe.Settings)!.AsObject();
            var own = settings.Select(option => $"{prefix}{option.Key} = {OptionText.Show(option.Value)}");
            return task.Inputs is [var first, ..] ? own.Concat(Options(first, first.Step.Name + ".")) : own;
        }

        var lines = Options(task, "").Prepend($"{workflow}: {task.Title}");
        return string.Concat(lines.Select(line => line.ReplaceLineEndings(" ") + "\n"));
    }

    /// <summary>
    /// Cuts each entry's text down to its title, and the options in which it differs from its namesakes.
    /// </summary>
    public static IEnumerable<ChainEntry> TellApart(List<ChainEntry> entries)
    {
        var split = entries.Select(entry => (Entry: entry, Lines: entry.About.Split('\n')));
        foreach (var namesakes in split.GroupBy(one => one.Lines[0]))
        {
            var stated = namesakes.Select(one => one.Lines.AsEnumerable()).Where(lines => lines.Count() > 1);
            var shared = stated.DefaultIfEmpty([]).Aggregate(Enumerable.Intersect).ToHashSet();
            foreach (var (entry, lines) in namesakes)
            {
                // The number of samples has a column of its own. Runs stored without their options go by their folder.
                var own = lines
                    .Skip(1)
                    .Where(line => !shared.Contains(line) && !line.StartsWith("samples =", StringComparison.Ordinal));
                var label = string.Join(", ", own.Take(MostOptions).Select(Shortened));
                label = label.Length == 0 && namesakes.Count() > 1 ? Path.GetFileName(entry.Chain.Folder)[..8] : label;
                yield return entry with
                {
                    About = label.Length == 0 ? lines[0] : $"{lines[0]} [{label}]",
                };
            }
        }
    }

    private static string Shortened(string line) =>
        line.Length <= LongestOption ? line : $"{line[..LongestOption]}… ({Hashes.OfText(line)[..4]})";
}
