using System.Text.RegularExpressions;

namespace CField.Engine.Catalog;

/// <summary>
/// Reads one number, word or length for an option. A mistake is a <see cref="FormatException"/> that completes "option
/// 'x' …".
/// </summary>
internal static partial class ScalarReader
{
    public static IReadOnlyDictionary<string, DistanceUnit> DistanceUnits { get; } =
        new OrderedDictionary<string, DistanceUnit>
        {
            ["um"] = DistanceUnit.Micrometre,
            ["lambda"] = DistanceUnit.ThermalWavelength,
            ["xi"] = DistanceUnit.HealingLength,
            ["box"] = DistanceUnit.BoxSide,
            ["λ"] = DistanceUnit.ThermalWavelength,
            ["ξ"] = DistanceUnit.HealingLength,
        };

    public static object Read(Node node, Type type, OptionAttribute declared)
    {
        // A frequency could be in Hz or in 1/ms, so it must state its unit.
        if (node.IsDerived && declared.Unit is { } own and not "Hz")
        {
            node = new(NodeKind.String, node.Place, $"{node.Text} {own}");
        }

        if (!node.IsScalar)
        {
            var rectangle = OptionInfo.ShapeOf(type) == OptionShape.Box ? " A rectangle is \"60 um x 40 um\"." : "";
            var hint = node.Kind == NodeKind.List ? $"{rectangle} To try several, sweep a parameter." : "";
            throw new FormatException($"takes one value, not {node}.{hint}");
        }

        switch (OptionInfo.ShapeOf(type))
        {
            case OptionShape.Boolean:
                return bool.TryParse(node.Text, out var flag)
                    ? flag
                    : throw new FormatException($"must be true or false, not {node}.");
            case OptionShape.Integer:
                var whole = InRange(Number(node.Text, declared.Unit ?? ""), declared.Unit ?? "", declared, node);
                return double.IsInteger(whole) && Math.Abs(whole) <= int.MaxValue
                    ? (int)whole
                    : throw new FormatException($"must be a whole number up to {int.MaxValue}, not {node}.");
            case OptionShape.Number:
                return InRange(Number(node.Text, declared.Unit ?? ""), declared.Unit ?? "", declared, node);
            case OptionShape.Choice:
                var choices = Enum.GetValues(type).Cast<object>().ToList();
                return choices.Find(choice =>
                    OptionInfo.ChoiceName(choice).Equals(node.Text, StringComparison.OrdinalIgnoreCase)
                )
                    ?? throw new FormatException(
                        $"cannot be {node}.{Spelling.Suggest(node.Text, choices.Select(OptionInfo.ChoiceName))}"
                    );
            case OptionShape.Box:
                return ReadBox(node, declared);
            case OptionShape.Distance:
                var distance =
                    Amount.Parse(node.Text) is { } amount
                    && DistanceUnits.TryGetValue(amount.Unit, out var unit)
                    && double.IsFinite(amount.Value)
                        ? new Distance(amount.Value, unit)
                        : new Distance(Number(node.Text, "um", "lambda", "xi", "box"));
                return distance.Value < 0 || (declared.Positive && distance.Value == 0)
                    ? throw new FormatException($"must be positive, not {node}.")
                    : distance;
            default:
                return node.Text;
        }
    }

    private static Box ReadBox(Node node, OptionAttribute declared)
    {
        var sides = Times().Split(node.Text);
        if (sides.Length > 2)
        {
            throw new FormatException($"is one length or two, as in \"60 um x 40 um\", not {node}.");
        }

        // In "60 x 40 um" the unit serves both sides.
        if (sides.Length == 2 && Amount.Parse(sides[0]) is { Unit: "" } && Amount.Parse(sides[1]) is { } last)
        {
            sides[0] += " " + last.Unit;
        }

        var lengths = Array.ConvertAll(sides, side => InRange(Number(side, "um"), "um", declared, node));
        return lengths.All(length => length > 0)
            ? new(lengths[0], lengths[^1])
            : throw new FormatException($"must be positive, not {node}.");
    }

    private static double Number(string text, string unit, params string[] otherUnits)
    {
        if (Amount.Parse(text) is not { } amount || !double.IsFinite(amount.Value))
        {
            var hint = DecimalComma().IsMatch(text) ? " Numbers take a decimal point and no separators." : "";
            throw new FormatException(
                $"must be a finite number{(unit.Length == 0 ? "" : $" with a unit, as in \"1 {unit}\"")}, not "
                    + $"'{text}'.{hint}"
            );
        }

        // An energy may be given as a frequency E/h.
        const double NanokelvinPerHertz = 6.62607015e-34 / 1.380649e-23 * 1e9;
        var ofFrequency = unit == "nK" ? amount.In("Hz") * NanokelvinPerHertz : null;
        return (amount.In(unit) ?? ofFrequency) is { } value && double.IsFinite(value)
            ? value
            : throw new FormatException(WrongUnit(text, amount, unit, otherUnits));
    }

    private static string WrongUnit(string text, Amount amount, string unit, string[] otherUnits)
    {
        if (unit.Length == 0)
        {
            return $"is a pure number, but '{text}' has a unit.";
        }

        if (amount.Unit.Length == 0)
        {
            // So small a number was meant in SI.
            var isInSi = Math.Abs(amount.Value) is > 0 and < 1e-3 && (unit is "nK" or "um");
            var meant = isInSi
                ? new Amount(amount.Value, unit == "nK" ? "K" : "m").Standard.ToString()
                : $"{text} {unit}";
            return $"needs a unit, but {text} is a bare number. Did you mean \"{meant}\"?";
        }

        if (
            BetweenValues().Split(text) is [_, _, ..] parts
            && parts.All(part => Amount.Parse(part)?.In(unit) is not null)
        )
        {
            var list = string.Join(", ", parts.Select(part => $"\"{part}\""));
            return $"cannot read '{text}' as one value. Where an option takes several, write them as [{list}].";
        }

        var suggestion = Spelling.Suggest(amount.Unit, Amount.Alternatives(unit).Concat(otherUnits));
        return $"needs a unit like {unit}, but '{text}' has '{amount.Unit}'.{suggestion}";
    }

    private static double InRange(double value, string unit, OptionAttribute declared, Node node) =>
        declared.Positive && value <= 0 ? throw new FormatException($"must be positive, not {node}.")
        : value < declared.Min
            ? throw new FormatException($"must be at least {new Amount(declared.Min, unit)}, not {node}.")
        : value > declared.Max
            ? throw new FormatException($"is {node}, past the limit of {new Amount(declared.Max, unit)}.")
        : value;

    [GeneratedRegex(@"\s*[xX×]\s*")]
    private static partial Regex Times();

    [GeneratedRegex(@"\s*[xX×,]\s*")]
    private static partial Regex BetweenValues();

    [GeneratedRegex(@"\d[,\s]\d")]
    private static partial Regex DecimalComma();
}
