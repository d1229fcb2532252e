using System.Text.RegularExpressions;

namespace CField.Importers;

/// <summary>
/// Joins real and imaginary arrays by their names: re and im, psiR and psiI, psi_real and psi_imag, RePsi and ImPsi,
/// psi/re and psi/im, psi_re_7 and psi_im_7. The parts may also lie along an axis that the file names for them.
/// </summary>
internal static partial class ComplexPairs
{
    public static List<StoredArray> Join(ListedFile file)
    {
        var reals = file.Arrays.Where(array => !array.IsComplex).ToList();
        var byName = reals.ToLookup(array => array.Name, StringComparer.OrdinalIgnoreCase);
        List<StoredArray> joined = [];
        HashSet<string> parts = [];
        foreach (var real in reals)
        {
            var (group, leaf) = (ArrayNames.Group(real.Name), ArrayNames.Leaf(real.Name));
            Match[] words = [Suffix().Match(leaf), Prefix().Match(leaf), Infix().Match(leaf)];
            foreach (var word in words.Where(match => match.Success))
            {
                var (before, after) = (leaf[..word.Index], leaf[(word.Index + word.Length)..]);
                var partners = Partners(word.Length).SelectMany(partner => byName[group + before + partner + after]);
                if (partners.FirstOrDefault() is { } imaginary && parts.Add(real.Name))
                {
                    var stem = (before + after.TrimStart('_', '-')).Trim('_', '-', '.', ' ', '(', ')', '[', ']');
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
            .. file.Arrays.Where(array => !parts.Contains(array.Name)).Select(JoinAlongAxis),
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

    // netCDF has no complex type, so its users give the two parts a dimension of their own.
    private static StoredArray JoinAlongAxis(StoredArray array)
    {
        var along = AxisNames.IndexOf(array, AxisNames.Parts);
        if (array.IsComplex || along is not { } parts || array.Shape[parts] != 2)
        {
            return array;
        }

        ArrayFrame Joined(ArrayFrame frame, int? axis)
        {
            long[] shape = array.WithoutAxis(axis);
            return new(Slabs.Slice(frame, shape, parts, 0).Real, Slabs.Slice(frame, shape, parts, 1).Real);
        }

        return array with
        {
            Shape = array.WithoutAxis(parts),
            IsComplex = true,
            Read = (axis, first, count) => array.Read(axis, first, count).Select(frame => Joined(frame, axis)),
        };
    }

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

    [GeneratedRegex("(?<=[_-])(real|re)(?=[_0-9-])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Infix();
}
