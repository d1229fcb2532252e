namespace CField;

/// <summary>A named estimate.</summary>
/// <param name="Label">Its name and unit.</param>
/// <param name="Estimate">Its value and error, in that unit.</param>
public sealed record Quantity(Label Label, Estimate Estimate);

/// <summary>One column of a table.</summary>
/// <param name="Label">Its name and unit.</param>
/// <param name="Cells">Its numbers; empty in a column of text.</param>
public sealed record Column(Label Label, IReadOnlyList<Estimate> Cells)
{
    /// <summary>The cells of a column of text.</summary>
    public IReadOnlyList<string>? Text { get; init; }

    /// <summary>The number of rows.</summary>
    public int Count => Text?.Count ?? Cells.Count;

    /// <summary>A column of numbers without errors.</summary>
    public static Column Exact(Label label, IEnumerable<double> values) =>
        new(label, [.. values.Select(Estimate.Exact)]);

    /// <summary>A column of text.</summary>
    public static Column OfText(Label label, IEnumerable<string> text) => new(label, []) { Text = [.. text] };

    /// <summary>The central values.</summary>
    public double[] Values() => [.. Cells.Select(cell => cell.Value)];

    /// <summary>The standard errors.</summary>
    public double[] Errors() => [.. Cells.Select(cell => cell.Error)];
}

/// <summary>
/// Columns of one length. A step's first table is written to <c>tables/STEP.csv</c>, the others to
/// <c>tables/STEP-NAME.csv</c>.
/// </summary>
/// <param name="Name">The table's name within its step.</param>
/// <param name="Columns">The columns. Fitters and plots take the first two as x and y unless told otherwise.</param>
public sealed record Table(string Name, IReadOnlyList<Column> Columns)
{
    /// <summary>
    /// Whether it holds one curve for each time, one below the other. The first column is then the time.
    /// </summary>
    public bool IsInTime { get; init; }

    /// <summary>The number of rows.</summary>
    public int RowCount => Columns.Count == 0 ? 0 : Columns[0].Count;

    /// <summary>The column with this name or heading, or null.</summary>
    public Column? Find(string name) => Columns.FirstOrDefault(column => column.Label.Matches(name));

    /// <summary>
    /// The curve at each time, without the column of times. Empty unless the table <see cref="IsInTime"/>.
    /// </summary>
    public IEnumerable<(double Time, Table Curve)> AtEachTime()
    {
        var times = IsInTime ? Columns[0].Values() : [];
        for (var first = 0; first < times.Length;)
        {
            var count = times.Skip(first).TakeWhile(times[first].Equals).Count();
            yield return (times[first], new(Name, [.. Columns.Skip(1).Select(column => Rows(column, first, count))]));
            first += count;
        }
    }

    private static Column Rows(Column column, int first, int count) =>
        column.Text is { } text
            ? Column.OfText(column.Label, text.Skip(first).Take(count))
            : new(column.Label, [.. column.Cells.Skip(first).Take(count)]);

    /// <summary>The column with this typed name, one of <see cref="Quantities"/>, or null.</summary>
    public Column? Find(Label label) => Find(label.Name);
}
