namespace CField;

/// <summary>The value of one swept parameter.</summary>
/// <param name="Label">The parameter's name, and the unit of <paramref name="Number"/>.</param>
/// <param name="Text">The value as a caption would give it: <c>194 nK</c>, <c>hmc</c>.</param>
/// <param name="Number">The value, if it is a number.</param>
public sealed record Coordinate(Label Label, string Text, double? Number);

/// <summary>
/// An earlier step's result at one sweep point. A step with <c>over</c> gets one for each point that it gathers, in
/// sweep order.
/// </summary>
/// <param name="Step">The earlier step's name.</param>
/// <param name="Result">What it gave.</param>
public sealed record StepInput(string Step, StepResult Result)
{
    /// <summary>The swept parameters that the earlier step depends on.</summary>
    public IReadOnlyList<Coordinate> Point { get; init; } = [];

    /// <summary>The earlier step's own inputs.</summary>
    public IReadOnlyList<StepInput> Upstream { get; init; } = [];

    /// <summary>Its samples, if it is a source.</summary>
    public ISampleSet? Samples { get; init; }

    /// <summary>The plugins that its options name, built on demand.</summary>
    public IEnumerable<object> Methods { get; init; } = [];

    /// <summary>The gas of the nearest source upstream. After a gather, that of the first point.</summary>
    public Gas? Gas => Result.Gas ?? Upstream.Select(input => input.Gas).FirstOrDefault(gas => gas is not null);

    /// <summary>
    /// A single number by name: from this result, else from upstream if it is the same for all inputs there, else a
    /// swept parameter.
    /// </summary>
    public Quantity? Find(string name)
    {
        if (Result.Find(name) is { } own)
        {
            return own;
        }

        foreach (var step in Upstream.GroupBy(input => input.Step))
        {
            var found = step.Select(input => input.Find(name)).ToList();
            if (found[0] is { } first && found.All(other => other?.Estimate.Value.Equals(first.Estimate.Value) == true))
            {
                return first;
            }
        }

        return Point.FirstOrDefault(axis => axis.Label.Matches(name)) is { Number: { } number } swept
            ? new(swept.Label, number)
            : null;
    }

    /// <summary>A single number by its typed name, one of <see cref="Quantities"/>.</summary>
    public Quantity? Find(Label label) => Find(label.Heading);

    /// <summary>
    /// The first table of this result that has all these columns, or null. Of a table that
    /// <see cref="Table.IsInTime"/> it gives the curve at the last time, unless the time is among the columns.
    /// </summary>
    public Table? FindTable(params string[] columns)
    {
        var found = Result.Tables.FirstOrDefault(table => columns.All(name => table.Find(name) is not null));
        return found is { IsInTime: true } && !columns.Any(found.Columns[0].Label.Matches)
            ? found.AtEachTime().LastOrDefault().Curve
            : found;
    }

    /// <summary>
    /// The nearest plugin of a kind that an upstream option names, such as the source's I-region model.
    /// </summary>
    public T? Method<T>()
        where T : class =>
        Methods.OfType<T>().FirstOrDefault()
        ?? Upstream.Select(input => input.Method<T>()).FirstOrDefault(method => method is not null);

    /// <summary>
    /// The names that <see cref="Find(string)"/> and <see cref="FindTable"/> may know, for an error message.
    /// </summary>
    public IEnumerable<string> Names() =>
        Result
            .Tables.SelectMany(table => table.Columns)
            .Select(column => column.Label.Name)
            .Concat(ValueNames())
            .Concat(Point.Select(axis => axis.Label.Name))
            .Distinct();

    private IEnumerable<string> ValueNames() =>
        Result
            .Values.Select(value => value.Label.Name)
            .Concat(Upstream.DistinctBy(input => input.Step).SelectMany(input => input.ValueNames()));
}
