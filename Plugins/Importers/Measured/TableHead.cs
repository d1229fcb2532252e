using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// The lines that name a table's columns: the names, perhaps on several levels, and perhaps their units.
/// </summary>
/// <param name="Lines">Those lines, from the top.</param>
/// <param name="Headings">What they say of each column.</param>
internal sealed partial record TableHead(List<TableLine> Lines, List<Heading> Headings)
{
    /// <summary>Finds it among the lines above the first row; null if there is none.</summary>
    public static TableHead? Find(List<TableLine> above, TableLine firstRow)
    {
        // NumPy writes its heading as a comment. Other comments, and titles, do not have one word for each column.
        var candidates = above.FindAll(line =>
            line.Numbers == 0
            && (line.IsComment ? line.Width == firstRow.Width : line.Width > 1 || line.Cells.Length > 1)
            && line.Cells.Any(cell => cell.Any(char.IsLetter))
        );
        if (candidates.Exists(line => !line.IsComment))
        {
            candidates.RemoveAll(line => line.IsComment);
        }

        return candidates switch
        {
            [] => null,
            [.., var names, var units] when units.Cells.All(Heading.IsUnit) && !NamesIndex(units, names) => new(
                [names, units],
                [.. Each(names, i => WithUnit(Heading.Of(Cell(names, i)), Cell(units, i)))]
            ),
            [.., var upper, var lower, var index] when NamesIndex(index, lower) && NamesIndex(index, upper) =>
                OnTwoLevels([upper, lower, index]),
            [.., var names, var index] when NamesIndex(index, names) => new(
                [names, index],
                [.. Each(names, i => Heading.Of(Cell(index, i) + Cell(names, i)))]
            ),
            [.., var upper, var lower] when AreLevels(upper, lower) => OnTwoLevels([upper, lower]),
            [.., var names] => new([names], [.. Each(names, i => Heading.Of(Cell(names, i)))]),
        };
    }

    /// <summary>Whether a line only counts the columns from 0, as pandas does where they have no names.</summary>
    public static bool Counts(IEnumerable<string> cells) =>
        cells.Index().All(cell => cell.Item == Invariant($"{cell.Index}"));

    private static string Cell(TableLine line, int column) => line.Cells.ElementAtOrDefault(column) ?? "";

    private static IEnumerable<Heading> Each(TableLine line, Func<int, Heading> heading) =>
        Enumerable.Range(0, line.Width).Select(heading);

    // Below headings on several levels, pandas names the index in a line of its own. Above it may stand a level's name.
    private static bool NamesIndex(TableLine line, TableLine above) =>
        line.Cells.Length == above.Cells.Length
        && line.Width < above.Width
        && line.Cells[0].Length > 0
        && above.Cells.Take(line.Width).Skip(1).All(cell => cell.Length == 0)
        && (above.Cells[0].Length == 0 || (line.Width == 1 && !Heading.IsUnit(line.Cells[0])));

    // The lower level holds only statistics, or tells apart columns that the upper one gives one name.
    private static bool AreLevels(TableLine upper, TableLine lower) =>
        upper.Cells.Length == lower.Cells.Length
        && upper.Width > 1
        && (
            lower.Cells.All(cell => cell.Length == 0 || Statistic().IsMatch(cell))
            || (
                Cell(lower, 0).Length == 0
                && upper.Cells.Zip(upper.Cells.Skip(1)).Any(pair => pair.First.Length > 0 && pair.First == pair.Second)
            )
        );

    private static TableHead OnTwoLevels(List<TableLine> lines)
    {
        var (upper, lower, index) = (lines[0], lines[1], lines.ElementAtOrDefault(2));
        List<Heading> headings = [];
        var group = "";
        for (var i = 0; i < Math.Max(upper.Width, lower.Width); i++)
        {
            if (i < index?.Width)
            {
                headings.Add(Heading.Of(Cell(index, i)));
                continue;
            }

            // A spreadsheet leaves the rest of a merged cell empty.
            var part = Cell(lower, i);
            group = Cell(upper, i).Length > 0 || part.Length == 0 ? Cell(upper, i) : group;
            var (whole, own) = (Heading.Of(group), Heading.Of(part));
            var isValue = part is "" or "mean" or "Mean" or "average" or "value";
            var unit = own.Unit.Length > 0 || part is "count" or "size" or "var" ? own.Unit : whole.Unit;
            var name = isValue && group.Length > 0 ? whole.Name : $"{whole.Name}_{own.Name}".Trim('_');
            headings.Add(new($"{group} {part}".Trim(), name, unit));
        }

        return new(lines, headings);
    }

    private static Heading WithUnit(Heading heading, string unit) =>
        unit.Trim('[', ']', '(', ')') is { Length: > 0 } bare and not "-" ? heading with { Unit = bare } : heading;

    [GeneratedRegex(
        "^(mean|average|value|median|sem|std|sd|err|error|var|count|size|sum|min|max|first|last)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Statistic();
}
