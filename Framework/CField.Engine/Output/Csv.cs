using System.Text;

namespace CField.Engine.Output;

/// <summary>
/// Writes tables as UTF-8 CSV. A column of estimates has a twin ending in <c>_err</c>, and "no value" is an empty cell.
/// </summary>
internal static class Csv
{
    /// <summary>
    /// Stacks tables under one heading row. <paramref name="parts"/> is read twice, so that it need not be in memory.
    /// </summary>
    public static void Write(Stream stream, IEnumerable<Table> parts)
    {
        var hasErrors = new OrderedDictionary<string, bool>();
        foreach (var column in parts.SelectMany(part => part.Columns))
        {
            hasErrors[column.Label.Heading] =
                hasErrors.GetValueOrDefault(column.Label.Heading)
                || column.Cells.Any(cell => cell.Shifts.Count > 0 || cell.Reason is not null);
        }

        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(
            string.Join(
                ',',
                hasErrors
                    .SelectMany(column => column.Value ? [column.Key, column.Key + "_err"] : new[] { column.Key })
                    .Select(Text)
            )
        );
        foreach (var part in parts)
        {
            var columns = hasErrors
                .Select(heading =>
                    (
                        Data: part.Columns.FirstOrDefault(column => column.Label.Heading == heading.Key),
                        HasErrors: heading.Value
                    )
                )
                .ToList();
            for (var row = 0; row < part.RowCount; row++)
            {
                writer.WriteLine(string.Join(',', columns.Select(column => Cells(column.Data, row, column.HasErrors))));
            }
        }
    }

    private static string Cells(Column? column, int row, bool withError)
    {
        var cell = column?.Cells.ElementAtOrDefault(row);
        var value = column?.Text is { } text ? Text(text.ElementAtOrDefault(row) ?? "") : Number(cell?.Value);
        return withError ? $"{value},{Number(cell?.Error)}" : value;
    }

    private static string Number(double? value) =>
        value is { } number && double.IsFinite(number) ? Amount.Format(number) : "";

    // The apostrophe keeps a spreadsheet from running the text as a formula.
    private static string Text(string text)
    {
        text = text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"\n\r")
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
