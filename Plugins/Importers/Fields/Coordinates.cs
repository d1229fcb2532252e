namespace CField.Importers;

/// <summary>The positions of the grid's points along one axis, in the file's unit.</summary>
/// <param name="Array">The array that they come from.</param>
/// <param name="Values">The positions.</param>
/// <param name="AlongRows">For a mesh, whether they change from row to row; null for a plain list.</param>
internal sealed record Coordinates(StoredArray Array, double[] Values, bool? AlongRows)
{
    public string Name => Array.Name;

    public string? Unit => StatedUnits.UnitOf(Array);

    /// <summary>
    /// The real list or mesh with this path, or with this name in the field's group or else anywhere.
    /// </summary>
    public static Coordinates? Find(string? name, ListedFile file, FrameStack field)
    {
        // Where there are both, a mesh shows the order of the axes and a list may not.
        var meshesFirst = Named(name, file, field).OrderByDescending(array => array.Shape.Count(length => length > 1));
        foreach (var array in meshesFirst)
        {
            if (array.ListLength() is > 1 and <= Limits.FramePoints)
            {
                return new(array, array.ReadAll(), null);
            }

            if (array.Shape.Where(length => length != 1).SequenceEqual([field.Rows, field.Columns]))
            {
                var mesh = array.ReadAll();
                var alongRows = mesh[0] == mesh[1];
                var values = alongRows
                    ? [.. Enumerable.Range(0, field.Rows).Select(row => mesh[row * field.Columns])]
                    : mesh[..field.Columns];
                return new(array, values, alongRows);
            }
        }

        return null;
    }

    /// <summary>The coordinates that the file attaches to one dimension of the field.</summary>
    public static Coordinates? OfDimension(int dimension, ListedFile file, FrameStack field) =>
        Find(field.Array.Coordinates.ElementAtOrDefault(dimension), file, field)
        ?? Find(field.Array.Axes.ElementAtOrDefault(dimension), file, field);

    /// <summary>Positions made from a single number or an attribute that gives the pitch, such as dx.</summary>
    public static Coordinates? FromPitch(string name, int points, ListedFile file, FrameStack field)
    {
        var number = Named(name, file, field).FirstOrDefault(array => Limits.Product(array.Shape) == 1);
        number ??= StatedUnits.Number(field.Array, name) is { } stated ? MemoryArrays.List(name, [stated]) : null;
        return number?.ReadAll() is [var pitch]
            ? new(number, [.. Enumerable.Range(0, points).Select(i => i * pitch)], null)
            : null;
    }

    private static IEnumerable<StoredArray> Named(string? name, ListedFile file, FrameStack field)
    {
        var others = file.Arrays.Where(array => !array.IsComplex && array.Name != field.Array.Name);
        var named = others.Where(array => array.Name == name || ArrayNames.Is(array.Name, name));
        return ArrayNames.Nearest(named, field.Array.Name);
    }
}
