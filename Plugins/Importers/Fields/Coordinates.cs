namespace CField.Importers;

/// <summary>The positions of the grid's points along one axis, in the file's unit.</summary>
/// <param name="Name">The array that they come from.</param>
/// <param name="Values">The positions.</param>
/// <param name="AlongRows">For a mesh, whether they change from row to row; null for a plain list.</param>
internal sealed record Coordinates(string Name, double[] Values, bool? AlongRows)
{
    /// <summary>The real list or mesh with this path, or with this name in the field's group or else anywhere.</summary>
    public static Coordinates? Find(string name, ListedFile file, FrameStack field)
    {
        // Where there are both, a mesh shows the order of the axes and a list may not.
        foreach (
            var array in Named(name, file, field).OrderByDescending(array => array.Shape.Count(length => length > 1))
        )
        {
            long[] lengths = [.. array.Shape.Where(length => length != 1)];
            if (lengths is [> 1 and <= Limits.FramePoints])
            {
                return new(array.Name, Read(array), null);
            }

            if (lengths.SequenceEqual([field.Rows, field.Columns]))
            {
                var mesh = Read(array);
                var alongRows = mesh[0] == mesh[1];
                var values = alongRows
                    ? [.. Enumerable.Range(0, field.Rows).Select(row => mesh[row * field.Columns])]
                    : mesh[..field.Columns];
                return new(array.Name, values, alongRows);
            }
        }

        return null;
    }

    /// <summary>Positions made from a single number that gives the pitch, such as dx.</summary>
    public static Coordinates? FromPitch(string name, int points, ListedFile file, FrameStack field) =>
        Named(name, file, field).FirstOrDefault(array => Limits.Product(array.Shape) == 1) is { } number
        && Read(number) is [var pitch]
            ? new(number.Name, [.. Enumerable.Range(0, points).Select(i => i * pitch)], null)
            : null;

    private static IEnumerable<StoredArray> Named(string name, ListedFile file, FrameStack field) =>
        file.Arrays.Where(array =>
                !array.IsComplex
                && array.Name != field.Array.Name
                && (array.Name == name || ArrayNames.Is(array.Name, name))
            )
            .GroupBy(array => ArrayNames.Group(array.Name))
            .MaxBy(group =>
                ArrayNames.Group(field.Array.Name).StartsWith(group.Key, StringComparison.Ordinal)
                    ? group.Key.Length
                    : -1
            )
        ?? Enumerable.Empty<StoredArray>();

    private static double[] Read(StoredArray array) => array.Read(null, 0, 1).Single().Real;
}
