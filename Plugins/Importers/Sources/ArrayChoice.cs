namespace CField.Importers;

/// <summary>Picks the array that the user means from a file's arrays.</summary>
internal static class ArrayChoice
{
    private static readonly string[] MeshNames = ["x", "y", "z", "xx", "yy", "kx", "ky"];

    /// <param name="file">The file.</param>
    /// <param name="dataset">The name or path that the user gave, if any.</param>
    /// <param name="usual">Names that make an array the default, best first. Where psi is one, so is being complex.</param>
    public static StoredArray Pick(ListedFile file, string? dataset, params string?[] usual)
    {
        var arrays = ComplexPairs.Join(file);
        var grids = arrays.FindAll(FrameStack.IsGrid);
        if (grids.Count == 0)
        {
            var others = arrays.Count > 0 ? $" It holds {List(arrays)}." : "";
            throw new InputException(
                $"{file.Path}: it holds no two-dimensional array of numbers, nor a stack of them.{others}"
            );
        }

        if (dataset is not null && grids is not [{ Name: "" }])
        {
            var named = Named(grids, dataset) is { Count: > 0 } joined
                ? joined
                : Named([.. file.Arrays.Where(FrameStack.IsGrid)], dataset);
            return named is [var only]
                ? only
                : throw new InputException(
                    $"{file.Path}: {(named.Count == 0 ? "no" : "more than one")} two-dimensional array or stack is named '{dataset}'. "
                        + $"Choose from {List(grids)}.",
                    "dataset"
                );
        }

        List<List<StoredArray>> choices =
        [
            .. usual.OfType<string>().Select(name => Named(grids, name)),
            grids.FindAll(array => array.IsComplex && usual.Contains("psi")),
            grids.FindAll(array => !ArrayNames.Is(array.Name, MeshNames)),
            grids,
        ];
        return choices.First(choice => choice.Count > 0) is [var single]
            ? single
            : throw new InputException(
                $"{file.Path}: it holds several arrays: {List(grids)}. Choose one with the option 'dataset'.",
                "dataset"
            );
    }

    private static List<StoredArray> Named(List<StoredArray> arrays, string name) =>
        arrays.FindAll(array => array.Name == name.TrimStart('/')) is { Count: > 0 } exact
            ? exact
            : arrays.FindAll(array => ArrayNames.Is(array.Name, name));

    private static string List(List<StoredArray> arrays) =>
        ArrayNames.Some(
            arrays.ConvertAll(array =>
            {
                var shape = array.Shape.Count > 0 ? Limits.ShapeText(array.Shape) : "one number";
                return $"{(array.Name.Length > 0 ? $"'{array.Name}'" : "an array")} ({shape}{(array.IsComplex ? ", complex" : "")})";
            })
        );
}
