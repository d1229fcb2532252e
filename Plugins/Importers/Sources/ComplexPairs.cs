using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// Joins real and imaginary arrays by their names: re and im, psiR and psiI, psi_real and psi_imag, RePsi and ImPsi, psi/re and psi/im.
/// </summary>
internal static partial class ComplexPairs
{
    public static List<StoredArray> Join(ListedFile file)
    {
        var reals = file
            .Arrays.Where(array => !array.IsComplex)
            .ToLookup(array => array.Name, StringComparer.OrdinalIgnoreCase);
        List<StoredArray> joined = [];
        HashSet<string> parts = [];
        foreach (var real in file.Arrays.Where(array => !array.IsComplex))
        {
            var (group, leaf) = (ArrayNames.Group(real.Name), ArrayNames.Leaf(real.Name));
            foreach (var word in new[] { Suffix().Match(leaf), Prefix().Match(leaf) }.Where(match => match.Success))
            {
                string before = leaf[..word.Index],
                    after = leaf[(word.Index + word.Length)..];
                var imaginary = Partners(word.Length)
                    .SelectMany(partner => reals[group + before + partner + after])
                    .FirstOrDefault();
                if (imaginary is not null && parts.Add(real.Name))
                {
                    var stem = (before + after).Trim('_', '-', '.');
                    var name =
                        stem.Length > 0 ? group + stem
                        : ArrayNames.Is(group.TrimEnd('/'), "psi") ? group[..^1]
                        : $"{real.Name}+{ArrayNames.Leaf(imaginary.Name)}";
                    joined.Add(Join(file.Path, name, real, imaginary));
                    parts.Add(imaginary.Name);
                }
            }
        }

        // A complex array outranks a pair of the same name.
        return
        [
            .. file.Arrays.Where(array => !parts.Contains(array.Name)),
            .. joined.ExceptBy(file.Arrays.Select(array => array.Name), pair => pair.Name),
        ];
    }

    /// <summary>Reads two real arrays as one complex one.</summary>
    public static IEnumerable<ArrayFrame> Zip(IEnumerable<ArrayFrame> real, IEnumerable<ArrayFrame> imaginary)
    {
        using var second = imaginary.GetEnumerator();
        foreach (var frame in real)
        {
            second.MoveNext();
            yield return new(frame.Real, second.Current.Real);
        }

        // A reader tests its checksum when it is read to the end.
        second.MoveNext();
    }

    private static StoredArray Join(string path, string name, StoredArray real, StoredArray imaginary) =>
        real with
        {
            Name = name,
            IsComplex = true,
            Notes = [.. real.Notes, $"The real part is '{real.Name}' and the imaginary part '{imaginary.Name}'."],
            Read = (axis, first, count) =>
                real.Shape.SequenceEqual(imaginary.Shape)
                    ? Zip(real.Read(axis, first, count), imaginary.Read(axis, first, count))
                    : throw new InputException(
                        $"{path}: '{real.Name}' is {Limits.ShapeText(real.Shape)}, "
                            + $"but '{imaginary.Name}' is {Limits.ShapeText(imaginary.Shape)}."
                    ),
        };

    private static string[] Partners(int length) =>
        length switch
        {
            1 => ["i"],
            2 => ["im"],
            _ => ["imag", "imaginary", "im"],
        };

    [GeneratedRegex("(real|re|r)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Suffix();

    [GeneratedRegex("^(real|re)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Prefix();
}
