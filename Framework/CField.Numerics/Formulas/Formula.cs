using CField.Numerics.Formulas;

namespace CField.Numerics;

/// <summary>
/// Arithmetic that a user wrote, such as <c>30*exp(-(x^2 + y^2)/8)</c>. It follows Python, except that <c>^</c> is a
/// power too, and it can run no code. A formula never changes, so threads may share it.
/// </summary>
public sealed class Formula
{
    private readonly Expression root;

    private Formula(string text, IReadOnlyList<string>? variables, string option)
    {
        var parser = new FormulaParser(text, variables, option);
        root = parser.Parse();
        Text = text;
        Variables = parser.Variables;
    }

    private Formula(Expression root, string text, IReadOnlyList<string> variables) =>
        (this.root, Text, Variables) = (root, text, variables);

    /// <summary>The formula as it was written.</summary>
    public string Text { get; }

    /// <summary>The names whose values <see cref="Evaluate"/> takes, in order.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>Reads a formula that may use only the given variables.</summary>
    /// <param name="text">What the user wrote.</param>
    /// <param name="variables">The names allowed, in the order in which their values will be given.</param>
    /// <param name="option">The option that holds the text, for an error to point at.</param>
    /// <exception cref="InputException">The text is no formula. The message shows the place.</exception>
    public static Formula Parse(string text, IReadOnlyList<string> variables, string option) =>
        new(text, variables, option);

    /// <summary>Reads a formula with any names. <see cref="Variables"/> lists them as they first appear.</summary>
    /// <param name="text">What the user wrote.</param>
    /// <param name="option">The option that holds the text, for an error to point at.</param>
    /// <exception cref="InputException">The text is no formula. The message shows the place.</exception>
    public static Formula Parse(string text, string option) => new(text, null, option);

    /// <summary>Whether the text mentions a variable.</summary>
    public bool Uses(string variable) => root.Uses(variable);

    /// <summary>The value, which is NaN or infinite where the formula has none, as for sqrt(-1) or 1/0.</summary>
    /// <param name="values">One value for each of <see cref="Variables"/>.</param>
    public double Evaluate(params ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Variables.Count, nameof(values));
        return root.Evaluate(values);
    }

    /// <summary>The derivative by one variable. That of a step, such as a comparison, is zero.</summary>
    public Formula Derivative(string variable) =>
        new(Derivatives.Of(root, variable), $"d({Text})/d{variable}", Variables);

    /// <summary>Prepares a formula in x, y, t and n for repeated evaluation on one grid.</summary>
    /// <param name="x">The position of each column.</param>
    /// <param name="y">The position of each row.</param>
    public FormulaGrid OnGrid(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => new(root, Variables, x, y);

    /// <inheritdoc/>
    public override string ToString() => Text;
}
