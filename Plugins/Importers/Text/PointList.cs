using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// A line for each point, as gnuplot and Fortran users save a field. A header names the columns. Without one they are
/// x, y and the values, perhaps after a time or the indices. The points may come in any order.
/// </summary>
internal sealed partial class PointList
{
    private const int MostColumns = 12;
    private const int LinesTried = 20;

    // Fewer lines of small whole numbers could fill a grid by chance.
    private const int LeastUnnamedLines = 9;

    private readonly List<TextLine> rows = [];
    private readonly List<string> above = [];
    private readonly ArrayFrame[] columns;
    private readonly PointAxis?[] axes;
    private readonly string? firstBadCell;
    private readonly TextFormat format;
    private readonly int[] numeric;

    private PointList(List<TextLine> lines, TextFormat format)
    {
        // Columns of words are left out, such as the one that gnuplot's "set table" adds.
        var full = lines.Select(format.Cells).Where(cells => cells.Count == format.Width).Take(LinesTried).ToList();
        bool IsNumeric(int column) => full.Exists(cells => IsValue(cells[column]));
        this.format = format;
        numeric = [.. Enumerable.Range(0, format.Width).Where(IsNumeric)];

        var values = numeric.Select(_ => new TextValues(format.Separator)).ToList();
        foreach (var line in lines)
        {
            above.AddRange(rows.Count == 0 ? line.Above : []);
            var cells = Numeric(format.Cells(line));
            if (cells.Count > 0 && cells.Take(2).All(TextNumber.IsNumber) && cells.TrueForAll(IsValue))
            {
                rows.Add(line);
                foreach (var (column, cell) in cells.Index())
                {
                    values[column].Add(cell, line.Number, numeric[column]);
                }
            }
            else if (cells.Count > 2 && cells.Count(TextNumber.IsNumber) == cells.Count - 1)
            {
                var column = cells.FindIndex(cell => !TextNumber.IsNumber(cell));
                firstBadCell ??= TextValues.Place(cells[column], line.Number, numeric[column]);
            }
            else if (rows.Count == 0)
            {
                above.Add(line.Text);
            }
        }

        columns = [.. values.Select(column => column.ToFrame())];
        axes = [.. columns.Select(column => rows.Count > 0 ? PointAxis.Of(column) : null)];
    }

    /// <summary>The arrays of values and their coordinates; null if the lines are not such a list.</summary>
    public static List<StoredArray>? Read(List<TextLine> lines, TextFormat format)
    {
        if (format.Width is < 3 or > MostColumns)
        {
            return null;
        }

        var list = new PointList(lines, format);
        if (list.rows.Count == 0 || list.numeric.Length < 3)
        {
            return null;
        }

        var headers = list.above.Select(line => list.Numeric(Names(line, format)));
        var header = headers.LastOrDefault(names => names.Count(name => AxisNames.Standard(name) is not null) >= 2);
        var arrays = header is null ? list.ByPlace() : list.ByName(header);
        if (arrays is null)
        {
            return null;
        }

        list.CheckDecimalMarks();
        return list.firstBadCell is null ? arrays : throw new InputException($"{list.firstBadCell} is not a number.");
    }

    private static bool IsValue(string cell) => TextNumber.IsNumber(cell) || TextNumber.IsMissing(cell);

    // A unit in brackets belongs to the name before it, and gnuplot users number their columns, as in 1:x.
    private static List<string> Names(string line, TextFormat format)
    {
        var joined = BlankBeforeUnit().Replace(HeaderWord().Replace(line, ""), "").Replace('[', '(').Replace(']', ')');
        var names = TextCells.Split(joined, format.Separator);
        names =
            names.Count == format.Width
                ? names
                : [.. joined.Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries)];
        return names.ConvertAll(name => ColumnNumber().Replace(name, ""));
    }

    /// <summary>The cells in the columns of numbers; none if the line has another width.</summary>
    private List<string> Numeric(List<string> cells) =>
        cells.Count == format.Width ? [.. numeric.Select(column => cells[column])] : [];

    private List<StoredArray> ByName(List<string> names)
    {
        // Where there are both, x is the coordinate and ix only counts.
        var standard = names.ConvertAll(AxisNames.Standard);
        int Find(string axis) =>
            Enumerable
                .Range(0, names.Count)
                .Where(column => standard[column] == axis)
                .OrderBy(column => !names[column].StartsWith(axis, StringComparison.OrdinalIgnoreCase))
                .FirstOrDefault(-1);
        var (x, y, z, t) = (Find("x"), Find("y"), Find("z"), Find("t"));

        // To gnuplot, z is the value. In an image, it is the second coordinate.
        var zIsValue = z >= 0 && y >= 0 && standard.TrueForAll(name => name is not null);
        y = y < 0 ? z : y;
        if (x < 0 || y < 0)
        {
            throw new InputException(
                $"its columns are {string.Join(", ", names)}. A list of points in two dimensions needs x and y."
            );
        }

        if (z >= 0 && z != y && !zIsValue && axes[z]?.Count > 1)
        {
            throw new InputException("its points have x, y and z, and CField analyses two dimensions. Save one slice.");
        }

        var grid = PointGrid.Of(axes[x], axes[y], t < 0 ? null : axes[t]) ?? throw Incomplete(x, y);
        var values = Enumerable
            .Range(0, names.Count)
            .Where(column => standard[column] is null || (zIsValue && column == z));
        var named = values
            .Where(column => !IsCounter(names[column]))
            .Select(column => (names[column], columns[column]));
        var times = t < 0 ? null : MemoryArrays.List("t", axes[t]!.Values, TextHeadings.UnitIn(names[t]));
        var note = $"It is a list of points, with the columns {string.Join(", ", names)}.";
        var units = (TextHeadings.UnitIn(names[x]), TextHeadings.UnitIn(names[y]));
        return Finish(grid, PointValues.ByName(grid, [.. named]), times, note, units);
    }

    private static bool IsCounter(string name) => name is "" or "i" or "j" or "index";

    private List<StoredArray>? ByPlace()
    {
        PointGrid? At(int x) => x + 2 < columns.Length ? PointGrid.Of(axes[x], axes[x + 1]) : null;
        var first = At(0) is null ? 1 : 0;
        if (rows.Count < LeastUnnamedLines || At(first) is not { } grid)
        {
            return IsNearlyGrid() ? throw Incomplete(0, 1) : null;
        }

        var areIndices = TextHeadings.AreIndices(grid.X.Values) && TextHeadings.AreIndices(grid.Y.Values);
        if (areIndices && At(first + 2) is { } finer)
        {
            (first, grid) = (first + 2, finer);
        }

        var times = first % 2 == 1 ? grid.ByFrame(columns[0]) : null;
        var values = PointValues.ByPlace(grid, columns, first + 2, ref times);
        var note = $"It is a list of points, whose columns {first + 1} and {first + 2} are taken for x and y.";
        var arrays = Finish(grid, values, times is null ? null : MemoryArrays.List("t", times), note, default);

        // Fortran's indices, from 1, say nothing of the pitch.
        var onlyCount = areIndices && first < 2 && grid.X.Values[0] == 1;
        return onlyCount ? arrays.FindAll(array => array.Name is not ("x" or "y")) : arrays;
    }

    // Two evenly spaced columns that repeat their values are coordinates, even where points are missing.
    private bool IsNearlyGrid()
    {
        var firstTwo = axes[..2];
        bool RepeatsEvenly(PointAxis? axis) =>
            axis is { Count: >= 4 } && EvenSpacing.Step(axis.Values) is not null && 3 * axis.Count <= rows.Count;
        bool OnlyOneMoves(int line) => firstTwo.Count(axis => axis!.Places[line] == axis.Places[0]) == 1;
        return firstTwo.All(RepeatsEvenly)
            && rows.Count > 4 * columns.Length
            && Enumerable.Range(1, 3).All(OnlyOneMoves);
    }

    private InputException Incomplete(int x, int y)
    {
        var cause =
            firstBadCell is not null ? $"{firstBadCell} is not a number"
            : axes[x] is not { } across || axes[y] is not { } down ? "a coordinate is not a finite real number"
            : $"it has {rows.Count} lines for {across.Count} values of x and {down.Count} of y";
        return new($"it is a list of points that does not give each point once: {cause}.");
    }

    private List<StoredArray> Finish(
        PointGrid grid,
        List<StoredArray> values,
        StoredArray? times,
        string note,
        (string? X, string? Y) units
    )
    {
        var firstLines = rows.Where((_, line) => line % grid.Points == 0);
        return
        [
            .. values.Select(array => array with { Notes = [note, .. array.Notes] }),
            MemoryArrays.List("x", EvenSpacing.Unrounded(grid.X.Values), units.X),
            MemoryArrays.List("y", EvenSpacing.Unrounded(grid.Y.Values), units.Y),
            .. times is null ? TextHeadings.Times(firstLines) : [times],
        ];
    }

    private void CheckDecimalMarks()
    {
        var marks = new DecimalMarks(format.Separator);
        foreach (var row in rows)
        {
            foreach (var (column, cell) in numeric.Zip(Numeric(format.Cells(row))))
            {
                marks.Add(cell, row.Number, column);
            }
        }

        marks.Check();
    }

    [GeneratedRegex(@"^\s*(?:columns?|variables)\s*[:=]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HeaderWord();

    [GeneratedRegex(@"(?<=\w)(?> +)(?=[(\[])")]
    private static partial Regex BlankBeforeUnit();

    [GeneratedRegex("^[0-9]+[:.]")]
    private static partial Regex ColumnNumber();
}
