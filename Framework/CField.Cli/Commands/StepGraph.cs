using System.Xml.Linq;
using CField.Engine.Planning;

namespace CField.Cli.Commands;

/// <summary>Draws a study's steps, with those that will run in colour.</summary>
internal static class StepGraph
{
    private const int Width = 190;
    private const int Height = 44;
    private const int ColumnPitch = 260;
    private const int RowPitch = 58;
    private const int Margin = 12;
    private const string WillRun = "#F6D9A8";
    private const string IsStored = "#EEEEEE";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static void Write(Study study, string path)
    {
        List<Box> boxes =
        [
            .. study.Plan.Steps.Select(step => new Box(
                step.Definition,
                step.Tasks,
                step.Tasks.Count(task => !study.Forecast[task].IsStored)
            )),
            .. study.Plan.Reports.Select(report => new Box(report.Step, [report], study.Forecast.IsAllStored ? 0 : 1)),
        ];
        var text = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".svg" => Draw(boxes).ToString(),
            ".dot" or ".gv" => Describe(boxes),
            _ => throw new InputException($"--graph writes .svg or .dot, not '{path}'."),
        };
        Engine.Store.AtomicFile.WriteText(Path.GetFullPath(path), text + "\n");
    }

    private static string Describe(List<Box> boxes) =>
        string.Join(
            '\n',
            [
                "digraph {",
                "  rankdir=LR; node [shape=box, style=filled];",
                .. boxes.Select(box =>
                    $"  \"{box.Step.Name}\" [label=\"{box.Step.Name}\\n{box.Detail.Replace('"', '\'')}\", "
                    + $"fillcolor=\"{box.Colour}\"];"
                ),
                .. boxes.SelectMany(
                    box => box.Step.Inputs,
                    (box, input) => $"  \"{input.Name}\" -> \"{box.Step.Name}\";"
                ),
                "}",
            ]
        );

    private static XElement Draw(List<Box> boxes)
    {
        var corner = new Dictionary<StepDefinition, (int X, int Y)>();
        foreach (var box in boxes)
        {
            var x = box.Step.Inputs.Select(input => corner[input].X + ColumnPitch).DefaultIfEmpty(Margin).Max();
            corner[box.Step] = (x, Margin + RowPitch * corner.Values.Count(other => other.X == x));
        }

        var edges = boxes
            .SelectMany(box => box.Step.Inputs, (box, input) => (From: corner[input], To: corner[box.Step]))
            .Select(edge =>
                Element(
                    "path",
                    "",
                    ("fill", "none"),
                    ("stroke", "#777777"),
                    (
                        "d",
                        $"M {edge.From.X + Width} {edge.From.Y + Height / 2} c 35 0, "
                            + $"{edge.To.X - edge.From.X - Width - 35} {edge.To.Y - edge.From.Y}, "
                            + $"{edge.To.X - edge.From.X - Width} {edge.To.Y - edge.From.Y}"
                    )
                )
            );
        var nodes = boxes.SelectMany(box =>
            corner[box.Step] is var (x, y)
                ? new[]
                {
                    Element(
                        "rect",
                        "",
                        ("x", x),
                        ("y", y),
                        ("width", Width),
                        ("height", Height),
                        ("rx", 6),
                        ("fill", box.Colour),
                        ("stroke", "#555555")
                    ),
                    Element(
                        "text",
                        box.Step.Name,
                        ("x", x + Width / 2),
                        ("y", y + 18),
                        ("font-weight", "bold"),
                        ("font-size", 13)
                    ),
                    Element("text", box.Detail, ("x", x + Width / 2), ("y", y + 35), ("font-size", 11)),
                }
                : []
        );
        var svg = Element(
            "svg",
            "",
            ("width", corner.Values.Max(at => at.X) + Width + Margin),
            ("height", corner.Values.Max(at => at.Y) + Height + Margin),
            ("font-family", "sans-serif"),
            ("text-anchor", "middle")
        );
        svg.Add(Element("rect", "", ("width", "100%"), ("height", "100%"), ("fill", "white")), edges, nodes);
        return svg;
    }

    private static XElement Element(string name, string text, params (string Name, object Value)[] attributes) =>
        new(
            Svg + name,
            attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)),
            text.Length == 0 ? null : text
        );

    private sealed record Box(StepDefinition Step, IReadOnlyList<PlannedTask> Tasks, int Missing)
    {
        public string Colour => Missing > 0 ? WillRun : IsStored;

        public string Detail => Tasks.Count == 0 ? "left out" : $"{Tasks[0].Recipe.Plugin.Info.Name}: {Work}";

        private string Work => Missing > 0 ? $"{Missing} of {Tasks.Count} to run" : "stored";
    }
}
