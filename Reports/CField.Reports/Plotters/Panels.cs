using System.Text.RegularExpressions;

namespace CField.Reports;

/// <summary>Joins figures into one.</summary>
[Plugin("panels", "Joins the figures of other plot steps into one, lettered (a), (b).", ResultsVersion = 1)]
internal sealed partial class Panels(Panels.Options options) : IPlotter
{
    public Figure Plot(IReadOnlyList<StepInput> inputs)
    {
        if (inputs.FirstOrDefault(input => input.Result.Figure is null) is { } other)
        {
            throw new InputException(
                $"step \"{other.Step}\" draws no figure; panels joins steps such as line-plot and image-plot",
                "of"
            );
        }

        var figures = inputs.Select(input => input.Result.Figure!).ToList();
        if (figures.Count == 0)
        {
            throw new NotApplicableException("there are no figures to join");
        }

        var total = figures.Sum(figure => figure.Panels.Count);
        var columns = Math.Min(
            total,
            options.Columns ?? Math.Clamp(figures.Count(figure => figure.Panels.Count == 1), 1, 2)
        );
        var panels = new List<Panel>();
        var captions = new List<string?> { options.Caption };
        var sentences = figures.ConvertAll(figure => SentenceBreak().Split(figure.Caption));
        var shared = sentences[0]
            .Skip(1)
            .Where(sentence => sentences.All(others => others.Skip(1).Contains(sentence)))
            .ToList();
        foreach (var (figure, all) in figures.Zip(sentences))
        {
            var own = string.Join(' ', all.Where((sentence, index) => index == 0 || !shared.Contains(sentence)));
            captions.Add(
                total > 1 && own.Length > 0 ? $"{Letters(panels.Count, figure.Panels.Count)}\u00A0{own}" : own
            );
            var keepsItsRows = options.Columns is null && figure.Panels.Count > 1;
            panels.AddRange(
                figure.Panels.Select(panel =>
                    panel with
                    {
                        Columns = keepsItsRows ? panel.Columns ?? figure.Columns : null,
                    }
                )
            );
        }

        var colours = panels.ConvertAll(ColoursOf);
        return new(
            Markup.Sentences([.. captions, .. shared]),
            [.. panels.Zip(colours, (panel, own) => Recoloured(panel, own, colours))],
            columns
        );
    }

    private static Dictionary<string, int> ColoursOf(Panel panel) =>
        panel
            .Series.Where(series => series is { Name.Length: > 0, Colour: not null })
            .DistinctBy(series => series.Name)
            .ToDictionary(series => series.Name, series => series.Colour!.Value);

    /// <summary>
    /// A panel that lacks some of another's curves takes that one's colours, so that a colour means one thing.
    /// </summary>
    private static Panel Recoloured(Panel panel, Dictionary<string, int> own, List<Dictionary<string, int>> all)
    {
        var fullest = all.Where(other => own.Keys.All(other.ContainsKey)).MaxBy(other => other.Count)!;
        int? Moved(int? colour) =>
            own.FirstOrDefault(entry => entry.Value == colour).Key is { } name ? fullest[name] : colour;
        return panel with
        {
            Series = [.. panel.Series.Select(series => series with { Colour = Moved(series.Colour) })],
            Guides = [.. panel.Guides.Select(guide => guide with { Colour = Moved(guide.Colour) })],
        };
    }

    private static string Letters(int first, int count) =>
        count == 1 ? Markup.PanelLetter(first) : $"{Markup.PanelLetter(first)}–{Markup.PanelLetter(first + count - 1)}";

    [GeneratedRegex(@"(?<=\.) (?=\p{Lu})")]
    private static partial Regex SentenceBreak();

    internal sealed record Options
    {
        [Option(
            "The number of panels in a row. By default, plots go in pairs and a sheet of pictures keeps its own rows.",
            Min = 1,
            Max = 6
        )]
        public int? Columns { get; init; }

        [Option("The caption's opening. The captions of the parts follow it, each after its letter.")]
        public string? Caption { get; init; }
    }
}
