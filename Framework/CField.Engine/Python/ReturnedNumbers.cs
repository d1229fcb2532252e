using System.Text.Json.Nodes;
using CField.Engine.Exchange;

namespace CField.Engine.Python;

/// <summary>
/// What a function returned: single numbers and then the columns of each table, all in one array, with their names.
/// </summary>
internal sealed class ReturnedNumbers(Message reply)
{
    public double[] Flat { get; } = reply.Numbers("numbers") ?? [];

    /// <summary>The names of the single numbers, which come first.</summary>
    public List<Label> Values { get; } = [.. reply.Texts("values").Select(name => (Label)name)];

    /// <summary>Equal for two replies whose numbers stand for the same things.</summary>
    public string Layout => $"{reply["values"]?.ToJsonString()} {reply["tables"]?.ToJsonString()}";

    /// <summary>Each table's columns, with the place of their cells in <see cref="Flat"/>.</summary>
    public IEnumerable<(string Name, List<(Label Label, Range Cells)> Columns)> Tables()
    {
        var next = Values.Count;
        foreach (var table in reply["tables"]?.AsArray().OfType<JsonNode>() ?? [])
        {
            var rows = (int)table["rows"]!;
            var columns = new List<(Label, Range)>();
            foreach (var name in table["columns"]!.AsArray())
            {
                columns.Add(((string)name!, next..(next + rows)));
                next += rows;
            }

            yield return ((string)table["name"]!, columns);
        }
    }
}
