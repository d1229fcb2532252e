namespace CField.Engine.Python;

/// <summary>What a name stands for among a step's inputs.</summary>
/// <param name="Cells">The numbers, row after row.</param>
/// <param name="Shape">Empty for one number. Gathering adds a first index, which counts the sweep points.</param>
internal sealed record NamedData(IReadOnlyList<Estimate> Cells, int[] Shape);

/// <summary>Looks up numbers and columns by name, or as STEP.NAME or TABLE.NAME, for a Python step.</summary>
internal sealed class StepData(IReadOnlyList<StepInput> inputs, bool gathers)
{
    private readonly List<List<StepInput>> steps =
    [
        .. inputs.GroupBy(input => input.Step).Select(step => step.ToList()),
    ];

    public IEnumerable<string> Names => steps.SelectMany(step => step[0].Names()).Distinct();

    /// <summary>What the inputs give themselves comes before what they inherit. Null for an unknown name.</summary>
    public NamedData? Find(string name) => Search(name, inherited: false) ?? Search(name, inherited: true);

    private static NamedData? At(StepInput input, string name, bool inherited)
    {
        name = After(input.Step, name) ?? name;
        if ((inherited ? input.Find(name) : input.Result.Find(name)) is { } quantity)
        {
            return new([quantity.Estimate], []);
        }

        var column = input
            .Result.Tables.Select(table => table.Find(After(table.Name, name) ?? name))
            .FirstOrDefault(found => found is { Text: null });
        return column is null ? null : new(column.Cells, [column.Count]);
    }

    private static string? After(string owner, string name) =>
        name.StartsWith(owner + ".", StringComparison.Ordinal) ? name[(owner.Length + 1)..] : null;

    // A point that lacks the name, or has a shorter column, is filled up with "no value".
    private static NamedData Stack(List<NamedData?> points)
    {
        var longest = points.MaxBy(point => point?.Cells.Count ?? -1)!;
        var cells = points.SelectMany(point =>
            Enumerable.Range(0, longest.Cells.Count).Select(row => point?.Cells.ElementAtOrDefault(row) ?? double.NaN)
        );
        return new([.. cells], [points.Count, .. longest.Shape]);
    }

    private NamedData? Search(string name, bool inherited) =>
        steps
            .Select(step => step.ConvertAll(input => At(input, name, inherited)))
            .Where(points => points.Exists(point => point is not null))
            .Select(points => gathers ? Stack(points) : points[0])
            .FirstOrDefault();
}
