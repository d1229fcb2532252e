using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>Recognises the names that programs give to axes.</summary>
internal static partial class AxisNames
{
    /// <summary>The axis of length 2 that holds real and imaginary parts.</summary>
    public const string Parts = "complex";

    /// <summary>
    /// x, y, z, t, kx, ky or <see cref="Parts"/> for such names as X, nx, "x (um)" and sim_time; else null.
    /// </summary>
    public static string? Standard(string? name)
    {
        var word = ArrayNames.Leaf(Unit().Replace(name ?? "", "")).Trim().ToLowerInvariant();
        if (word is Parts or "ri" or "reim" or "re_im" or "real_imag" or "_pfnc_complex")
        {
            return Parts;
        }

        return Axis().Match(word) is { Success: true } match
            ? match.Groups["axis"].Value switch
            {
                "time" or "times" => "t",
                [_, .., 'x'] => "kx",
                [_, .., 'y'] => "ky",
                var letter => letter,
            }
            : null;
    }

    public static string? Of(StoredArray array, int dimension) => Standard(array.Axes.ElementAtOrDefault(dimension));

    public static int? IndexOf(StoredArray array, string axis) =>
        Enumerable.Range(0, array.Shape.Count).Cast<int?>().FirstOrDefault(index => Of(array, index!.Value) == axis);

    /// <summary>
    /// Whether the names say that the first of two indices runs across the picture, as in [x, y]; null if they do not.
    /// </summary>
    public static bool? AreTransposed(string? first, string? second) =>
        first == second ? null
        : first == "x" || second == "z" ? true
        : second == "x" || first == "z" ? false
        : second == "y" ? true
        : first == "y" ? false
        : null;

    /// <summary>The names in a text such as "y, x", "x:y" or "TYX".</summary>
    public static string[] Split(string text) =>
        text.Length <= 5 && text.All(char.IsAsciiLetter)
            ? [.. text.Select(char.ToString)]
            : text.Split([',', ':', ';', ' ', '[', ']', '(', ')', '\'', '"'], StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(
        "^(?:(?:n|i|dim|axis|grid|pos|coord|sim)_?)?(?<axis>k_?[xy]|[xyzt]|times?)"
            + "(?:s|pos|dim|axis|grid|vec|coords?|[ _,-]+[^0-9 _,-].*)?$"
    )]
    private static partial Regex Axis();

    [GeneratedRegex(@"[(\[].*|/\s*(?:[nuµmc]?m|[uµm]?s)$")]
    private static partial Regex Unit();
}
