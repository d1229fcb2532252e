using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>The array that the user means, or a series of arrays with one for each time.</summary>
/// <param name="Arrays">At least one array, in the natural order of their names.</param>
/// <param name="Doubt">A warning, if the choice is a guess.</param>
internal sealed partial record ArrayChoice(IReadOnlyList<StoredArray> Arrays, string? Doubt = null)
{
    // Two numbered arrays are as likely to be two components of a gas as two times.
    private const int LeastGuessedSeries = 3;

    private static readonly string[] MeshNames = ["x", "y", "z", "xx", "yy", "kx", "ky"];

    /// <param name="file">The file.</param>
    /// <param name="dataset">The name, path or pattern that the user gave, if any.</param>
    /// <param name="option">The option that gives it.</param>
    /// <param name="usual">Names that make an array the default, best first. With psi, so does being complex.</param>
    public static ArrayChoice Pick(ListedFile file, string? dataset, string option, params string?[] usual)
    {
        var arrays = ComplexPairs.Join(file);
        var grids = arrays.FindAll(ArrayFrames.IsGrid);
        var unread = UnreadArray.In(file);
        if (grids.Count == 0)
        {
            RequireRead(file, unread, dataset ?? usual.FirstOrDefault() ?? "", option);
            var others = arrays.Count > 0 ? $" It holds {List(arrays)}." : "";
            throw new InputException(
                $"{file.Path}: it holds no two-dimensional array of numbers, nor a stack of them.{others}"
            );
        }

        if (dataset is not null && grids is not [{ Name: "" }])
        {
            // A name in full cannot mean a namesake in another group.
            var isExact = grids.Exists(grid => grid.Name == dataset.TrimStart('/'));
            RequireRead(file, isExact ? [] : unread, dataset, option);
            RequireRead(file, isExact ? [] : unread, dataset.TrimEnd('/') + "/*", option);
            return Given(file, grids, dataset, option);
        }

        unread.AddRange(arrays.Where(IsMisshapen).Select(Misshapen));
        foreach (var name in usual.OfType<string>())
        {
            RequireRead(file, unread.FindAll(one => one.MayBeGrid || name == "psi"), name, option);
            if (Named(grids, name) is { Count: > 0 } named)
            {
                return IsPattern(name) ? Series(named) : Guess(file, named, grids, option);
            }
        }

        List<List<StoredArray>> choices =
        [
            grids.FindAll(array => array.IsComplex && usual.Contains("psi")),
            grids.FindAll(array => !ArrayNames.Is(array.Name, MeshNames)),
            grids,
        ];
        var guess = Guess(file, choices.First(choice => choice.Count > 0), grids, option);
        if (unread.Find(one => one.MayBeGrid) is not { } rival)
        {
            return guess;
        }

        var doubt = $"'{guess.Arrays[0].Name}' is taken, which the option '{option}' settles, but {rival}";
        return guess with { Doubt = $"{guess.Doubt} {doubt}".TrimStart() };
    }

    private static void RequireRead(ListedFile file, List<UnreadArray> unread, string name, string option)
    {
        if (Named(unread, one => one.Name, name) is [var meant, ..])
        {
            throw new InputException($"{file.Path}: {meant} To take another array, name it with '{option}'.", option);
        }
    }

    private static bool IsMisshapen(StoredArray array) =>
        !ArrayFrames.IsGrid(array) && Limits.Product(array.Shape) != 1;

    private static UnreadArray Misshapen(StoredArray array) =>
        new(
            array.Name,
            $"has the shape {Limits.ShapeText(array.Shape)}. Save it as a two-dimensional array, or a stack of them.",
            MayBeGrid: array.Shape.Count(length => length != 1) > 2
        );

    private static ArrayChoice Given(ListedFile file, List<StoredArray> grids, string dataset, string option)
    {
        // One part of a complex pair may be named by itself, and a group stands for all that it holds.
        var named = Named(grids, dataset);
        named = named.Count > 0 ? named : Named([.. file.Arrays.Where(ArrayFrames.IsGrid)], dataset);
        var inGroup = named.Count > 0 ? [] : Named(grids, dataset.TrimEnd('/') + "/*");
        if (named.Count == 1 || (named.Count > 1 && IsPattern(dataset)) || IsLongSeries(named))
        {
            return Series(named);
        }

        return inGroup.Count > 0 && IsOneSeries(inGroup)
            ? Series(inGroup)
            : throw new InputException(
                $"{file.Path}: {(named.Count == 0 ? "no" : "more than one")} two-dimensional array or stack is named "
                    + $"'{dataset}'. Choose from {List(grids)}.{SeriesHint(grids)}",
                option
            );
    }

    private static ArrayChoice Guess(ListedFile file, List<StoredArray> choice, List<StoredArray> grids, string option)
    {
        if (choice.Count == 1)
        {
            return new(choice);
        }

        var doubt =
            $"its {choice.Count} arrays '{PatternOf(choice[0])}' are taken for one series. "
            + $"The option '{option}' settles it, with that pattern or with one name.";
        return IsLongSeries(choice)
            ? Series(choice) with
            {
                Doubt = doubt,
            }
            : throw new InputException(
                $"{file.Path}: it holds several arrays: {List(grids)}. "
                    + $"Choose one with the option '{option}'.{SeriesHint(choice)}",
                option
            );
    }

    private static ArrayChoice Series(List<StoredArray> arrays)
    {
        var byName = arrays.ToLookup(array => array.Name);
        return new([.. NaturalOrder.Sort(byName.Select(same => same.Key)).SelectMany(name => byName[name])]);
    }

    private static bool IsLongSeries(List<StoredArray> arrays) =>
        arrays.Count >= LeastGuessedSeries && IsOneSeries(arrays);

    private static bool IsOneSeries(List<StoredArray> arrays) =>
        arrays.DistinctBy(array => (PatternOf(array), Limits.ShapeText(array.Shape))).Count() == 1;

    private static string PatternOf(StoredArray array) => Number().Replace(array.Name, "*");

    private static string SeriesHint(List<StoredArray> arrays) =>
        arrays.GroupBy(PatternOf).MaxBy(series => series.Count()) is { } longest && longest.Count() > 1
            ? $" A pattern such as '{longest.Key}' takes a series."
            : "";

    private static bool IsPattern(string name) => name.AsSpan().ContainsAny('*', '?');

    /// <summary>The arrays with this path, or else those whose path ends so, in any letter case.</summary>
    private static List<StoredArray> Named(List<StoredArray> arrays, string name) =>
        Named(arrays, array => array.Name, name);

    private static List<T> Named<T>(List<T> arrays, Func<T, string> pathOf, string name)
    {
        name = name.TrimStart('/');
        bool Matches(string pattern, string path, bool anyCase) =>
            path == pattern || FileSystemName.MatchesSimpleExpression(pattern, path, anyCase);
        return arrays.FindAll(array => Matches(name, pathOf(array), anyCase: false)) is { Count: > 0 } exact
            ? exact
            : arrays.FindAll(array => Matches("*/" + name, "./" + pathOf(array), anyCase: true));
    }

    private static string List(List<StoredArray> arrays) => ArrayNames.Some(arrays.ConvertAll(Summary));

    private static string Summary(StoredArray array)
    {
        var name = array.Name.Length > 0 ? $"'{array.Name}'" : "an array";
        var shape = array.Shape.Count > 0 ? Limits.ShapeText(array.Shape) : "one number";
        var names = array.Axes.Count > 0 && array.Axes.All(axis => axis is not null) ? array.Axes : null;
        var axes = names is null ? "" : $", with the dimensions {string.Join(", ", names)}";
        return $"{name} ({shape}{(array.IsComplex ? ", complex" : "")}{axes})";
    }

    [GeneratedRegex(@"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    private static partial Regex Number();
}
