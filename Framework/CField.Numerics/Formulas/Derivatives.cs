namespace CField.Numerics.Formulas;

/// <summary>Differentiates an expression by the chain rule, and leaves out the parts that vanish.</summary>
internal static class Derivatives
{
    private static readonly Number Zero = new(0);
    private static readonly Number One = new(1);

    // f′(a) of each function of one argument that is not a step.
    private static readonly Dictionary<string, Func<Expression, Expression>> Slopes = new()
    {
        ["exp"] = a => Of("exp", a),
        ["log"] = a => Over(One, a),
        ["ln"] = a => Over(One, a),
        ["log10"] = a => Over(new Number(1 / Math.Log(10)), a),
        ["sqrt"] = a => Over(new Number(0.5), Of("sqrt", a)),
        ["abs"] = a => Of("sign", a),
        ["sin"] = a => Of("cos", a),
        ["cos"] = a => Minus(Zero, Of("sin", a)),
        ["tan"] = a => Over(One, Square(Of("cos", a))),
        ["tanh"] = a => Minus(One, Square(Of("tanh", a))),
        ["erf"] = a => Times(new Number(2 / Math.Sqrt(Math.PI)), Of("exp", Minus(Zero, Square(a)))),
        ["sinh"] = a => Of("cosh", a),
        ["cosh"] = a => Of("sinh", a),
        ["asin"] = OfArcSine,
        ["arcsin"] = OfArcSine,
        ["acos"] = a => Minus(Zero, OfArcSine(a)),
        ["arccos"] = a => Minus(Zero, OfArcSine(a)),
        ["atan"] = a => Over(One, Plus(One, Square(a))),
        ["arctan"] = a => Over(One, Plus(One, Square(a))),
    };

    public static Expression Of(Expression expression, string variable)
    {
        if (expression is not Call { Operation: var operation, Arguments: var arguments } || !expression.Uses(variable))
        {
            return expression.Uses(variable) ? One : Zero;
        }

        var (a, b) = (arguments[0], arguments[Math.Min(1, arguments.Length - 1)]);
        var (da, db) = (Of(a, variable), arguments.Length > 1 ? Of(b, variable) : Zero);
        return NameOf(operation) switch
        {
            "+" => Plus(da, db),
            "-" => Minus(da, db),
            "*" => Plus(Times(da, b), Times(a, db)),
            "/" => Minus(Over(da, b), Over(Times(a, db), Square(b))),
            "negate" => Minus(Zero, da),
            "square" => Times(Times(new Number(2), a), da),
            "pow" => Plus(Times(Times(b, Power(a, Minus(b, One))), da), Times(Times(expression, Of("ln", a)), db)),
            "min" => Where(new Call(Operation.Comparisons["<="], a, b), da, db),
            "max" => Where(new Call(Operation.Comparisons[">="], a, b), da, db),
            "where" => Where(a, db, Of(arguments[2], variable)),
            "clip" => Of(new Call(Operation.Min, new Call(Operation.Max, a, b), arguments[2]), variable),
            "atan2" or "arctan2" => Over(Minus(Times(b, da), Times(a, db)), Plus(Square(a), Square(b))),
            "hypot" => Over(Plus(Times(a, da), Times(b, db)), expression),
            "mod" => Minus(da, Times(Of("floor", Over(a, b)), db)),
            "comparison" or "step" or "sign" or "floor" or "ceil" => Zero,
            var name => Times(Slopes[name](a), da),
        };
    }

    private static string NameOf(Operation operation) =>
        operation.Vectorised switch
        {
            Vectorised.Add => "+",
            Vectorised.Subtract => "-",
            Vectorised.Multiply => "*",
            Vectorised.Divide => "/",
            Vectorised.Negate => "negate",
            Vectorised.Square => "square",
            _ => Operation.Functions.FirstOrDefault(pair => pair.Value == operation).Key ?? "comparison",
        };

    private static Call Of(string function, Expression argument) => new(Operation.Functions[function], argument);

    private static Expression OfArcSine(Expression a) => Over(One, Of("sqrt", Minus(One, Square(a))));

    private static Call Square(Expression a) => new(Operation.Square, a);

    private static Call Where(Expression test, Expression a, Expression b) =>
        new(Operation.Functions["where"], test, a, b);

    private static Expression Plus(Expression a, Expression b) =>
        a == Zero ? b
        : b == Zero ? a
        : new Call(Operation.Add, a, b);

    private static Expression Minus(Expression a, Expression b) =>
        b == Zero ? a
        : (a, b) is (Number first, Number second) ? new Number(first.Value - second.Value)
        : new Call(Operation.Subtract, a, b);

    private static Expression Times(Expression a, Expression b) =>
        a == Zero || b == Zero ? Zero
        : a == One ? b
        : b == One ? a
        : new Call(Operation.Multiply, a, b);

    private static Expression Over(Expression a, Expression b) => a == Zero ? Zero : new Call(Operation.Divide, a, b);

    // Small whole and half powers become products, which are ten times as fast.
    private static Expression Power(Expression a, Expression exponent) =>
        exponent switch
        {
            Number { Value: 0 } => One,
            Number { Value: 0.5 } => Of("sqrt", a),
            Number { Value: 1 or 1.5 or 2 or 2.5 or 3 or 4 } => Times(a, Power(a, Minus(exponent, One))),
            _ => new Call(Operation.Power, a, exponent),
        };
}
