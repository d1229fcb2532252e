namespace CField.Cli.Terminal;

/// <summary>Prints rows in aligned columns, as plain text that a script can read too.</summary>
internal static class TextTable
{
    public static void Print(IEnumerable<string[]> rows, string indent = "")
    {
        var all = rows.ToList();
        int[] widths = all.Count == 0 ? [] : [.. all[0].Select((_, column) => all.Max(row => row[column].Length))];
        foreach (var row in all)
        {
            Console.WriteLine(
                (indent + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column])))).TrimEnd()
            );
        }
    }
}
