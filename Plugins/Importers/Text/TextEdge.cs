namespace CField.Importers;

/// <summary>
/// A table's first row or column, with the two after it, which show whether it holds coordinates or data.
/// </summary>
internal sealed class TextEdge(IEnumerable<IEnumerable<string>> lines)
{
    private const int LeastLength = 4;
    private const int LongLength = 8;

    private readonly Complex[][] values = [.. lines.Take(3).Select(cells => cells.Select(Value).ToArray())];

    public bool IsEven => Rises(values[0]);

    /// <summary>
    /// Whether it is evenly spaced and the data are not. Linear data may pass through one constant line.
    /// </summary>
    public bool IsLabels =>
        StandsApart && !Rises(values[1]) && !(values[1].Distinct().Count() == 1 && values.Skip(2).Any(Rises));

    /// <summary>
    /// Whether it is evenly spaced and does not continue the two lines after it, as smooth data would.
    /// </summary>
    public bool StandsApart => values is [{ Length: >= LeastLength } first, _, ..] && Rises(first) && !Continues();

    private static Complex Value(string cell) =>
        TextNumber.Parse(cell) is { } number ? new(number.Real, number.Imaginary ?? 0) : Complex.NaN;

    // A long run is not even by chance, so it may have been printed with few digits.
    private static bool Rises(Complex[] line)
    {
        var isReal = Array.TrueForAll(line, value => value.Imaginary == 0);
        var tolerance = line.Length >= LongLength ? 0.15 : EvenSpacing.Tolerance;
        return line.Length >= 3
            && isReal
            && EvenSpacing.Step([.. line.Select(value => value.Real)], tolerance) is not null;
    }

    private bool Continues() =>
        values is [var first, var second, var third]
        && (second.Length, third.Length) == (first.Length, first.Length)
        && first
            .Select((value, i) => value - 2 * second[i] + third[i])
            .All(miss => miss.Magnitude < 0.05 * (first[^1] - first[0]).Magnitude);
}
