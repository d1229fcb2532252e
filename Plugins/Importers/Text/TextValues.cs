namespace CField.Importers;

/// <summary>
/// Gathers the numbers in cells of text. A missing one is NaN, and the first such cell is remembered.
/// </summary>
internal sealed class TextValues(char separator)
{
    private readonly DecimalMarks marks = new(separator);
    private readonly List<double> real = [];
    private List<double>? imaginary;
    private string? firstGap;

    public static string Place(string cell, int line, int column) =>
        $"line {line}, column {column + 1}: '{TextLines.Shorten(cell)}'";

    public void Add(string cell, int line, int column, double factor = 1)
    {
        var parsed = TextNumber.Parse(cell);
        if (parsed is null && !TextNumber.IsMissing(cell))
        {
            throw new InputException(
                $"{Place(cell, line, column)} is not a number. "
                    + "Write it as -1234.5 or 1.2e3-4j, with no unit or thousands separator."
            );
        }

        var number = parsed ?? new(double.NaN);
        if (double.IsFinite(number.Real) && double.IsFinite(number.Imaginary ?? 0))
        {
            marks.Add(cell, line, column);
        }
        else
        {
            firstGap ??=
                cell.Length == 0 ? $"line {line}, column {column + 1} is empty."
                : parsed is null ? $"{Place(cell, line, column)} is not a number."
                : $"{Place(cell, line, column)} is not a finite number.";
        }

        imaginary ??= number.Imaginary is null ? null : [.. new double[real.Count]];
        imaginary?.Add(factor * (number.Imaginary ?? 0));
        real.Add(factor * number.Real);
    }

    public ArrayFrame ToFrame() => new([.. real], imaginary?.ToArray());

    public StoredArray ToArray(string name, long[] shape, bool columnMajor = false)
    {
        marks.Check();
        var array = MemoryArrays.Of(name, shape, ToFrame(), columnMajor);
        return firstGap is null ? array : array.WithAttribute(FrameStack.FirstGap, firstGap);
    }
}
