using System.Globalization;
using System.Text.RegularExpressions;

namespace CField;

/// <summary>A number with a unit, as a user writes it: <c>50 um</c>, <c>3.05/µm</c>, <c>4e13 m^-2</c>.</summary>
internal readonly partial record struct Amount(double Value, string Unit)
{
    // Each unit as a multiple of the one that results use.
    private static readonly Dictionary<string, (string Base, double Factor)> Known = new(StringComparer.Ordinal)
    {
        ["um"] = ("um", 1),
        ["nm"] = ("um", 1e-3),
        ["mm"] = ("um", 1e3),
        ["cm"] = ("um", 1e4),
        ["m"] = ("um", 1e6),
        ["a0"] = ("um", 5.29177210903e-5),
        ["nK"] = ("nK", 1),
        ["pK"] = ("nK", 1e-3),
        ["uK"] = ("nK", 1e3),
        ["mK"] = ("nK", 1e6),
        ["K"] = ("nK", 1e9),
        ["ms"] = ("ms", 1),
        ["us"] = ("ms", 1e-3),
        ["s"] = ("ms", 1e3),
        ["Hz"] = ("Hz", 1),
        ["kHz"] = ("Hz", 1e3),
        ["u"] = ("u", 1),
        ["amu"] = ("u", 1),
        ["kg"] = ("u", 1 / 1.66053906660e-27),
        ["rad"] = ("rad", 1),
        ["deg"] = ("rad", Math.PI / 180),
    };

    /// <summary>The same amount in the units that results use: µm, nK, ms.</summary>
    public Amount Standard => Reduce(Unit) is var (unit, factor) ? new(Scale(Value, factor), unit) : this;

    /// <summary>Whether it is a pure number, or has a unit that can be converted.</summary>
    public bool IsKnown => Reduce(Unit) is not null;

    public static Amount? Parse(string text)
    {
        var match = NumberThenUnit().Match(text.Replace('−', '-').Trim());
        if (!match.Success)
        {
            return null;
        }

        var unit = string.Concat(match.Groups[2].Value.Where(c => !char.IsWhiteSpace(c)))
            .Replace('µ', 'u')
            .Replace('μ', 'u')
            .Replace("°", "deg", StringComparison.Ordinal);
        unit = Superscripts()
            .Replace(unit, power =>
                "^" + power.Value.Replace('⁻', '-').Replace('¹', '1').Replace('²', '2').Replace('³', '3')
            )
            .Replace("**", "^", StringComparison.Ordinal);
        return new(double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), unit);
    }

    /// <summary>The units of the same kind as <paramref name="unit"/>, for a suggestion.</summary>
    public static IEnumerable<string> Alternatives(string unit) =>
        Known.TryGetValue(unit, out var given)
            ? Known.Where(pair => pair.Value.Base == given.Base).Select(pair => pair.Key)
            : [unit];

    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Rounds away the last bits, so that 0.05 mm and 50 um are one value.</summary>
    public static double Tidy(double value, int digits = 14) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The value in another unit, or null if that measures something else.</summary>
    public double? In(string unit) =>
        Unit == unit ? Value
        : (Reduce(Unit), Reduce(unit)) is (var (from, up), var (to, down)) && from == to ? Scale(Value, up / down)
        : null;

    public override string ToString() => Unit.Length == 0 ? Format(Value) : $"{Format(Value)} {Unit}";

    private static double Scale(double value, double factor) => factor == 1 ? value : Tidy(value * factor);

    private static (string Unit, double Factor)? Reduce(string unit)
    {
        var above = "";
        var below = "";
        var factor = 1.0;
        var parts = unit.Split('/');
        for (var i = 0; i < parts.Length; i++)
        {
            if (i == 0 && parts[i] is "" or "1" or "atoms")
            {
                continue;
            }

            var match = UnitThenPower().Match(parts[i]);
            if (!match.Success || !Known.TryGetValue(match.Groups[1].Value, out var known))
            {
                return null;
            }

            var power =
                (match.Groups[2].Success ? int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture) : 1)
                * (i == 0 ? 1 : -1);
            var name = Math.Abs(power) == 1 ? known.Base : $"{known.Base}^{Math.Abs(power)}";
            (above, below) = power > 0 ? (above + name, below) : (above, $"{below}/{name}");
            factor *= Math.Pow(known.Factor, power);
        }

        return (above + below, factor);
    }

    // A unit starts with no digit, comma or point, so "3,05 /um" and "1 000 um" are refused rather than misread.
    [GeneratedRegex(@"^([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*((?:(?<=\s)1/|[^\d\s,.+-]).*)?$")]
    private static partial Regex NumberThenUnit();

    [GeneratedRegex(@"^(a0|[A-Za-z]+)(?:\^?(-?[1-9]))?$")]
    private static partial Regex UnitThenPower();

    [GeneratedRegex("⁻?[¹²³]")]
    private static partial Regex Superscripts();
}
