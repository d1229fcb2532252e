namespace CField.Engine.Documents;

/// <summary>
/// Works out parameters such as <c>{ "formula": "250*size^2" }</c>, in µm, nK and ms. A step gets the number as if it
/// had been typed.
/// </summary>
internal sealed class DerivedParameters(Workflow workflow, Func<ICalculator> calculator)
{
    private readonly Lazy<ICalculator> arithmetic = new(calculator);

    public static bool IsDerived(Node value) =>
        value["formula"] is { IsScalar: true } && value.Members.All(member => member.Key is "formula" or "unit");

    /// <summary>A parameter's value, given all parameters as they are written.</summary>
    public Node? ValueOf(string name, Func<string, Node?> written) => ValueOf(name, written, []);

    private Node? ValueOf(string name, Func<string, Node?> written, string[] open)
    {
        if (written(name) is not { } value || !IsDerived(value))
        {
            return written(name);
        }

        var formula = value["formula"]!;
        try
        {
            var filled = open.Contains(name)
                ? throw new InputException("it stands inside its own formula")
                : workflow.Formulas.Fill(formula, other => ValueOf(other, written, [.. open, name]));
            var number = arithmetic.Value.Evaluate(filled.Text);
            var text = double.IsFinite(number)
                ? Amount.Format(Amount.Tidy(number, 12))
                : throw new InputException($"{filled.Text.Trim()} has no finite value");
            return value["unit"] is { } unit
                ? new(NodeKind.String, formula.Place, $"{text} {unit.Text}")
                : new(NodeKind.Number, formula.Place, text) { IsDerived = true };
        }
        catch (InputException error)
        {
            workflow.Problems.Add(formula.Place, $"the parameter '{name}': {error.Message.TrimEnd('.')}.");
            return new(NodeKind.Number, formula.Place, "1");
        }
    }
}
