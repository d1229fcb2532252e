using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>Watches a table's cells for points and commas that could be read in two ways.</summary>
internal sealed partial class DecimalMarks(char separator)
{
    private readonly Mark point = new();
    private readonly Mark comma = new();
    private readonly string?[] leadingZero = new string?[2];
    private readonly HashSet<int> columnsWithMark = [];
    private readonly HashSet<int> columnsWithoutMark = [];

    // 1.234 beside 567 is doubtful where semicolons suggest a European locale, or where they share a column.
    private bool HasBareNumbers =>
        separator == ';' ? columnsWithoutMark.Count > 0 : columnsWithoutMark.Overlaps(columnsWithMark);

    public void Add(string cell, int line, int column)
    {
        bool hasPoint = cell.Contains('.', StringComparison.Ordinal);
        bool hasComma = cell.Contains(',', StringComparison.Ordinal) && !TextNumber.IsPair(cell);
        if (hasPoint || hasComma)
        {
            var mark = hasComma ? comma : point;
            mark.First ??= TextValues.Place(cell, line, column);
            mark.MayGroup = mark.MayGroup && Grouped().IsMatch(cell);
            columnsWithMark.Add(column);
            return;
        }

        columnsWithoutMark.Add(column);
        if (cell is ['0', >= '0' and <= '9', ..])
        {
            leadingZero[column % 2] ??= TextValues.Place(cell, line, column);
        }
    }

    public void Check()
    {
        const string Remedy = "Save the numbers with a decimal point and no thousands separators.";
        var doubt = (point.First, comma.First) switch
        {
            ({ } first, { } other) => $"{first} has a point, and {other} a comma.",
            (null, { } first) when comma.MayGroup => $"{first} may have a decimal comma or a thousands separator.",
            ({ } first, null) when point.MayGroup && HasBareNumbers && separator != ',' =>
                $"{first} may have a decimal point or a thousands separator.",
            (null, null) when separator == ',' && leadingZero is [null, { } first] =>
                $"{first} looks like the digits after a decimal comma, but commas also separate the cells.",
            _ => null,
        };
        if (doubt is not null)
        {
            throw new InputException($"{doubt} {Remedy}");
        }
    }

    /// <summary>A number such as 1,234, whose mark may set off decimals or thousands.</summary>
    [GeneratedRegex("^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    public static partial Regex Grouped();

    private sealed class Mark
    {
        public string? First { get; set; }

        public bool MayGroup { get; set; } = true;
    }
}
