using MathNet.Numerics;

namespace CField.Numerics.Formulas;

/// <summary>An operator or function of up to three arguments. These are all that a formula can do.</summary>
internal sealed record Operation(
    int Arguments,
    Func<double, double, double, double> Apply,
    Vectorised Vectorised = Vectorised.None
)
{
    public static readonly Operation Add = new(2, (a, b, _) => a + b, Vectorised.Add);
    public static readonly Operation Subtract = new(2, (a, b, _) => a - b, Vectorised.Subtract);
    public static readonly Operation Multiply = new(2, (a, b, _) => a * b, Vectorised.Multiply);
    public static readonly Operation Divide = new(2, (a, b, _) => a / b, Vectorised.Divide);
    public static readonly Operation Power = new(2, (a, b, _) => Math.Pow(a, b));
    public static readonly Operation Negate = new(1, (a, _, _) => -a, Vectorised.Negate);
    public static readonly Operation Square = new(1, (a, _, _) => a * a, Vectorised.Square);
    public static readonly Operation Exp = new(1, (a, _, _) => Math.Exp(a), Vectorised.Exp);
    public static readonly Operation Sqrt = new(1, (a, _, _) => Math.Sqrt(a), Vectorised.Sqrt);
    public static readonly Operation Min = Of(Math.Min);
    public static readonly Operation Max = Of(Math.Max);

    /// <summary>Each gives 1 or 0. A missing value stays missing.</summary>
    public static readonly Dictionary<string, Operation> Comparisons = new()
    {
        ["<="] = Test((a, b) => a <= b),
        [">="] = Test((a, b) => a >= b),
        ["=="] = Test((a, b) => a == b),
        ["!="] = Test((a, b) => a != b),
        ["<"] = Test((a, b) => a < b),
        [">"] = Test((a, b) => a > b),
    };

    public static readonly Dictionary<string, Operation> Functions = new()
    {
        ["exp"] = Exp,
        ["log"] = Of(a => Math.Log(a)),
        ["ln"] = Of(a => Math.Log(a)),
        ["log10"] = Of(Math.Log10),
        ["sqrt"] = Sqrt,
        ["abs"] = Of(Math.Abs),
        ["sin"] = Of(Math.Sin),
        ["cos"] = Of(Math.Cos),
        ["tan"] = Of(Math.Tan),
        ["tanh"] = Of(Math.Tanh),
        ["min"] = Min,
        ["max"] = Max,
        ["step"] = Of(a => double.IsNaN(a) ? a : (a >= 0 ? 1 : 0)),
        ["where"] = new(3, (test, a, b) => double.IsNaN(test) ? test : (test != 0 ? a : b)),
        ["clip"] = new(3, (a, low, high) => Math.Min(Math.Max(a, low), high)),
        ["atan2"] = Of(Math.Atan2),
        ["hypot"] = Of(double.Hypot),
        ["mod"] = Of((a, b) => a - b * Math.Floor(a / b)),
        ["sign"] = Of(a => double.IsNaN(a) ? a : Math.Sign(a)),
        ["floor"] = Of(Math.Floor),
        ["ceil"] = Of(Math.Ceiling),
        ["erf"] = Of(a => SpecialFunctions.Erf(a)),
        ["sinh"] = Of(Math.Sinh),
        ["cosh"] = Of(Math.Cosh),
        ["asin"] = Of(Math.Asin),
        ["acos"] = Of(Math.Acos),
        ["atan"] = Of(Math.Atan),
        ["arcsin"] = Of(Math.Asin),
        ["arccos"] = Of(Math.Acos),
        ["arctan"] = Of(Math.Atan),
        ["arctan2"] = Of(Math.Atan2),
        ["pow"] = Power,
    };

    private static Operation Of(Func<double, double> function) => new(1, (a, _, _) => function(a));

    private static Operation Of(Func<double, double, double> function) => new(2, (a, b, _) => function(a, b));

    private static Operation Test(Func<double, double, bool> holds) =>
        Of((a, b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : (holds(a, b) ? 1 : 0));
}

/// <summary>The operations that <see cref="FormulaGrid"/> does on several points at once.</summary>
internal enum Vectorised
{
    None,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Square,
    Sqrt,
    Exp,
}
