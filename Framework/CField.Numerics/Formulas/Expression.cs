namespace CField.Numerics.Formulas;

/// <summary>A part of a formula: a number, a variable, or an operation on smaller parts.</summary>
internal abstract class Expression
{
    public abstract double Evaluate(ReadOnlySpan<double> values);

    public abstract bool Uses(string variable);
}

internal sealed class Number(double value) : Expression
{
    public double Value => value;

    public override double Evaluate(ReadOnlySpan<double> values) => value;

    public override bool Uses(string variable) => false;
}

internal sealed class Variable(string name, int index) : Expression
{
    public override double Evaluate(ReadOnlySpan<double> values) => values[index];

    public override bool Uses(string variable) => variable == name;
}

internal sealed class Call(Operation operation, params Expression[] arguments) : Expression
{
    public Operation Operation => operation;

    public Expression[] Arguments => arguments;

    public override double Evaluate(ReadOnlySpan<double> values) =>
        operation.Apply(
            arguments[0].Evaluate(values),
            arguments.Length > 1 ? arguments[1].Evaluate(values) : 0,
            arguments.Length > 2 ? arguments[2].Evaluate(values) : 0
        );

    public override bool Uses(string variable) => arguments.Any(argument => argument.Uses(variable));
}
