namespace CField.Reports;

/// <summary>Chooses the numbers that a report prints from the summary, and arranges them.</summary>
internal sealed class Results
{
    public const string TwoErrors = "Of two errors, the first is statistical and the second systematic.";

    private const int DefaultCount = 6;
    private const int MostKeyRows = 12;
    private const string Systematic = "_sys";

    private readonly Report report;
    private readonly List<Column> swept;
    private readonly List<Column> results;

    public Results(Report report, ReportOptions options)
    {
        this.report = report;
        swept =
        [
            .. report
                .Summary.Columns.Take(report.SweptColumns)
                .Where(column => DistinctRows([column], AllRows).Count > 1),
        ];
        results =
        [
            .. report.Summary.Columns.Skip(report.SweptColumns).Where(column => RowsWithValues([column]).Count > 0),
        ];

        // 1. Choose the key numbers, and the columns of the table of results.
        var notable =
            report.Highlights.Count > 0
                ? results.Where(column => report.Highlights.Contains(column.Label.Heading)).OrderBy(Rank).ToList()
                : results;

        // A result that depends on fewer parameters than the sweep has, such as a fit across it, sums the sweep up.
        var rows = DistinctRows(swept, AllRows).Count;
        bool IsSummary(Column column) =>
            rows == 1 || (Sheet([column]).RowCount < RowsWithValues([column]).Count && !IsExact(column));
        var key = options.Key is null
            ? [.. notable.Where(IsSummary).Take(rows == 1 ? 2 * DefaultCount : DefaultCount)]
            : Named(options.Key);
        var others = notable.Except(key).Where(column => rows == 1 || !IsConstant(column)).Take(DefaultCount);
        var columns = options.Columns is null ? [.. others] : Named(options.Columns);
        key.RemoveAll(column => IsErrorOfOne(column, key));
        columns = columns.FindAll(column => !IsErrorOfOne(column, [.. key, .. columns]));

        // Where nothing sums a short sweep up, the first columns of its table are the answer.
        if (options.Key is null && key.Count == 0 && rows <= MostKeyRows)
        {
            var count = columns.Count <= DefaultCount && !columns.Any(HasSystematic) ? DefaultCount : 4;
            key = [.. columns.Take(count)];
            columns = [.. columns.Skip(count)];
        }

        ShowsSystematic = key.Concat(columns).Any(HasSystematic);

        // 2. Arrange them. Key numbers that would need a long table lead the table of results instead.
        var varying = key.FindAll(column => !IsConstant(column));
        var shareTable =
            varying.Count > 0
            && Sheet(varying).RowCount == varying.Max(column => Sheet([column]).RowCount)
            && Sheet(varying).RowCount <= MostKeyRows;
        string AxesOf(Column column) => string.Join('\n', DecidingAxes([column]).Select(axis => axis.Label.Name));
        bool IsShort(List<Column> group) => Sheet(group).RowCount <= MostKeyRows;
        var groups = varying
            .GroupBy(column => shareTable ? "" : AxesOf(column))
            .Select(group => group.ToList())
            .ToList();
        var tooLong = groups.Where(group => !IsShort(group)).SelectMany(group => group);
        columns = [.. tooLong.Union(columns)];
        KeyNumbers = key.FindAll(IsConstant).ConvertAll(Statement);
        KeyTables = [.. groups.Where(IsShort).Select(Sheet)];
        Constants = columns.FindAll(IsConstant).Except(key).Select(Statement).ToList();
        Table = columns.TrueForAll(IsConstant) ? null : Sheet(columns.FindAll(column => !IsConstant(column)));
    }

    /// <summary>Key numbers with one value each, as figure text.</summary>
    public IReadOnlyList<string> KeyNumbers { get; }

    /// <summary>Key numbers that depend on the sweep.</summary>
    public IReadOnlyList<Sheet> KeyTables { get; }

    /// <summary>Chosen columns that are the same in every row.</summary>
    public IReadOnlyList<string> Constants { get; }

    /// <summary>The other chosen columns.</summary>
    public Sheet? Table { get; }

    /// <summary>Whether some number is followed by a second, systematic error.</summary>
    public bool ShowsSystematic { get; }

    /// <summary>Sentences on chosen names that have no value.</summary>
    public List<string> Missing { get; } = [];

    /// <summary>Every column that has a value.</summary>
    public Sheet Everything => new([.. swept, .. results], swept.Count, AllRows, Symbol, Printed);

    private List<int> AllRows => [.. Enumerable.Range(0, report.Summary.RowCount)];

    private static bool IsExact(Column column) => column.Cells.All(cell => cell.IsExact || !cell.HasValue);

    private static string Exactly(Column column, int row) => column.Text?[row] ?? $"{column.Cells[row].Value:R}";

    private static List<int> DistinctRows(List<Column> columns, List<int> rows) =>
        [.. rows.DistinctBy(row => string.Join('\n', columns.Select(column => Exactly(column, row))))];

    private Column? SystematicOf(Column column) => report.Summary.Find(column.Label.Heading + Systematic);

    private bool HasSystematic(Column column) => SystematicOf(column) is not null;

    /// <summary>Whether it is the systematic error of one of these, and so is printed with that.</summary>
    private bool IsErrorOfOne(Column column, List<Column> shown) =>
        shown.Exists(other => ReferenceEquals(SystematicOf(other), column));

    /// <summary>A number as figure text. A column in which no error is known, as from one shot, shows none.</summary>
    private string Printed(Column column, int row)
    {
        var cell = column.Cells[row];
        var isBare = cell.IsExact || (double.IsNaN(cell.Error) && !column.Cells.Any(other => other.Error >= 0));
        return !cell.HasValue ? Numbers.Of(cell)
            : SystematicOf(column)?.Cells.ElementAtOrDefault(row) is { Value: > 0 } systematic
                ? Numbers.Of(cell, systematic.Value)
            : isBare ? Numbers.Significant(cell.Value, swept.Contains(column) ? 8 : 5)
            : Numbers.Of(cell);
    }

    private int Rank(Column column) => report.Highlights.TakeWhile(heading => heading != column.Label.Heading).Count();

    private List<int> RowsWithValues(List<Column> columns) =>
        AllRows.FindAll(row => columns.Exists(column => column.Text is not null || column.Cells[row].HasValue));

    /// <summary>
    /// Whether one statement says all: the value is the same wherever its step ran, and was never lacking.
    /// </summary>
    private bool IsConstant(Column column) =>
        DistinctRows([column], RowsWithValues([column])).Count == 1
        && column.Cells.All(cell => cell.Reason is null)
        && DecidingAxes([column]).Count == 0;

    /// <summary>The fewest swept parameters that decide these columns' values.</summary>
    private List<Column> DecidingAxes(List<Column> columns)
    {
        var rows = RowsWithValues(columns);
        var deciding = swept.ToList();
        foreach (var axis in Enumerable.Reverse(swept))
        {
            var fewer = deciding.FindAll(other => !ReferenceEquals(other, axis));
            if (DistinctRows([.. fewer, .. columns], rows).Count == DistinctRows(fewer, rows).Count)
            {
                deciding = fewer;
            }
        }

        // A parameter that follows the others, as a coupling chosen for each temperature does, is still needed to read
        // a row. So is one that says at which of the points a number holds.
        var isPartial = rows.Count < report.Summary.RowCount;
        var lines = DistinctRows(deciding, rows).Count;
        var following = swept.FindAll(axis =>
            DistinctRows([.. deciding, axis], rows).Count == lines && (isPartial || lines > 1)
        );
        var named = swept.FindAll(axis => deciding.Contains(axis) || (axis.Text is null && following.Contains(axis)));
        return named.Count > 0 ? named : following;
    }

    private Sheet Sheet(List<Column> columns)
    {
        var deciding = DecidingAxes(columns);
        return new(
            [.. deciding, .. columns],
            deciding.Count,
            DistinctRows([.. deciding, .. columns], RowsWithValues(columns)),
            Symbol,
            Printed
        );
    }

    private List<Column> Named(IReadOnlyList<string> names)
    {
        if (names is ["all"])
        {
            return results;
        }

        Column? Find(string name) => results.Find(column => column.Label.Matches(name));
        foreach (var name in names.Where(name => Find(name) is null))
        {
            var known = report.Summary.Find(name);
            var reason = known?.Cells.Select(cell => cell.Reason).FirstOrDefault(text => text is not null);
            if (known is null)
            {
                Missing.Add(
                    $"No step gave {name}.{Spelling.Suggest(name, results.Select(column => column.Label.Name))}"
                );
            }
            else if (reason is not null)
            {
                Missing.Add($"{name} has no value: {reason.TrimEnd('.')}.");
            }
        }

        return [.. names.Select(Find).OfType<Column>().Distinct()];
    }

    private string Statement(Column column)
    {
        var row = RowsWithValues([column])[0];
        var value = column.Text is { } text ? Markup.Escape(text[row]) : Printed(column, row);
        return $"{Symbol(column)} = {value} {Symbols.Unit(column.Label.Unit)}".TrimEnd();
    }

    /// <summary>Columns that would have the same symbol go by their names.</summary>
    private string Symbol(Column column) =>
        swept.Concat(results).Count(other => Symbols.WithUnit(other.Label) == Symbols.WithUnit(column.Label)) > 1
        && !swept.Contains(column)
            ? Markup.Escape(column.Label.Name)
            : Symbols.Of(column.Label);
}

/// <summary>Some rows and columns of the summary.</summary>
/// <param name="Columns">The columns, in full.</param>
/// <param name="Leading">How many of them name the sweep point.</param>
/// <param name="Rows">The rows to show.</param>
/// <param name="Symbol">What a column is called, as figure text.</param>
/// <param name="Number">The number in a column and row, as figure text.</param>
internal sealed record Sheet(
    List<Column> Columns,
    int Leading,
    List<int> Rows,
    Func<Column, string> Symbol,
    Func<Column, int, string> Number
)
{
    public int RowCount => Rows.Count;

    public string Heading(Column column) =>
        Symbol(column)
        + (column.Label.Unit.Length > 0 ? $" ({Symbols.Unit(column.Label.Unit).Replace(' ', '\u00A0')})" : "");
}
