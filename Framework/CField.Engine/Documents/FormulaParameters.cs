using System.Text.RegularExpressions;

namespace CField.Engine.Documents;

/// <summary>
/// Writes the values of parameters into formulas such as <c>$height*exp(-x^2)</c>. A plugin gets the formula as if the
/// numbers had been typed, so its key follows them.
/// </summary>
internal sealed partial class FormulaParameters(Workflow workflow)
{
    private const int MostCharacters = 100_000;

    private readonly HashSet<Node> formulas = [];

    // In these a parameter needs no dollar sign.
    private readonly HashSet<Node> derived = [];

    public bool Contains(Node node) => formulas.Contains(node);

    /// <summary>Notes that an option takes this value as a formula, and with it the parameters that it names.</summary>
    public void Add(Node node)
    {
        if (node.Kind == NodeKind.String && node.Text.Contains('$', StringComparison.Ordinal) && formulas.Add(node))
        {
            NamesIn(node).SelectMany(workflow.ValuesOf).SelectMany(value => value.OneOrMany).ToList().ForEach(Add);
        }
    }

    /// <summary>Notes the formula of a derived parameter.</summary>
    public void AddDerived(Node node) => _ = formulas.Add(node) && derived.Add(node);

    /// <summary>The names that follow a dollar sign in a text.</summary>
    public IEnumerable<string> NamesIn(Node node) => Mention().Matches(WithDollars(node)).Select(NameIn);

    /// <summary>The formula with each parameter's value in place of its name.</summary>
    public Node Fill(Node formula, Func<string, Node?> valueOf) => Fill(formula, valueOf, []);

    private Node Fill(Node formula, Func<string, Node?> valueOf, string[] open)
    {
        formula = derived.Contains(formula) ? new(NodeKind.String, formula.Place, WithDollars(formula) + " ") : formula;

        // A parameter that is the whole value may also be null, or a list of formulas.
        if (Workflow.ReferenceIn(formula) is { } whole && !open.Contains(whole) && valueOf(whole) is { } all)
        {
            if (!all.IsScalar || AmountIn(all) is not { Unit.Length: > 0 })
            {
                return all.MapScalars(part => Contains(part) ? Fill(part, valueOf, [.. open, whole]) : part);
            }
        }

        var text = Mention().Replace(formula.Text, Replacement);
        return new(NodeKind.String, formula.Place, text.Length > MostCharacters ? text[..MostCharacters] : text);

        string Replacement(Match mention)
        {
            var name = NameIn(mention);
            var end = mention.Index + 1 + name.Length;
            var hasUnit = name == mention.Groups["name"].Value && mention.Groups["unit"].Success;
            var rest = hasUnit ? "" : mention.Value[(1 + name.Length)..];
            var value = TextOf(name, hasUnit ? mention.Groups["unit"].Value : null);

            // Brackets keep the sign in $a^2, and keep 2$a from becoming another number.
            var before = mention.Index > 0 ? formula.Text[mention.Index - 1] : ' ';
            var after = formula.Text.ElementAtOrDefault(hasUnit ? mention.Index + mention.Length : end);
            var isBare = PlainNumber().IsMatch(value) && !Joins(before) && !Joins(after);
            return (isBare ? value : $"({value})") + rest;
        }

        string TextOf(string name, string? unit)
        {
            // A name that is no parameter has been reported already.
            if (valueOf(name) is not { } value)
            {
                return "1";
            }

            if (open.Contains(name))
            {
                return Refuse($"the parameter '{name}' stands inside its own formula.");
            }

            if (!value.IsScalar)
            {
                return Refuse($"${name} is {value}, but a formula needs a number or another formula.");
            }

            var amount = AmountIn(value);
            if (unit is not null)
            {
                return amount?.In(Amount.Parse("1 " + unit)?.Unit ?? unit) is { } converted
                    ? Amount.Format(converted)
                    : Refuse($"${name} is {value}, which cannot be given in {unit}.");
            }

            return amount?.Standard switch
            {
                { Unit: "Hz" } => Refuse(
                    $"${name} is a frequency, and a formula's times are in ms. "
                        + $"Write ${name}[kHz] for cycles per ms, or ${name}[Hz]."
                ),
                { } standard => Amount.Format(standard.Value),
                _ when value.Kind == NodeKind.Boolean => value.Text == "true" ? "1" : "0",
                _ => Contains(value) ? Fill(value, valueOf, [.. open, name]).Text : value.Text,
            };
        }

        string Refuse(string cause)
        {
            workflow.Problems.Add(formula.Place, cause);
            return "1";
        }
    }

    private static Amount? AmountIn(Node value) => Amount.Parse(value.Text) is { IsKnown: true } known ? known : null;

    private static bool Joins(char neighbour) => char.IsLetterOrDigit(neighbour) || neighbour is '.' or '_' or '$';

    private string WithDollars(Node node) =>
        derived.Contains(node)
            ? BareName()
                .Replace(node.Text, name => (workflow.ParameterNames.Contains(name.Value) ? "$" : "") + name.Value)
            : node.Text;

    // A name may hold hyphens, so $a-b is a difference only if no parameter is called a-b.
    private string NameIn(Match mention)
    {
        var name = mention.Groups["name"].Value;
        while (!workflow.ParameterNames.Contains(name) && name.LastIndexOf('-') is > 0 and var hyphen)
        {
            name = name[..hyphen];
        }

        return name;
    }

    [GeneratedRegex(@"\$(?<name>[\p{L}_][\p{L}\p{N}_-]*)(\s*\[(?<unit>[^\[\]$]*)\])?")]
    private static partial Regex Mention();

    [GeneratedRegex(@"(?<![\p{L}\p{N}_$.\[])[\p{L}_][\p{L}\p{N}_]*")]
    private static partial Regex BareName();

    [GeneratedRegex(@"^[0-9.]+(E[+-][0-9]+)?\z")]
    private static partial Regex PlainNumber();
}
