namespace CField.Numerics;

/// <summary>
/// A real value in a codelet being written: a vector times a constant factor that is still pending. Known zeros cost
/// nothing, which prunes a transform, and a pending factor joins the next sum as a fused multiply-add. The default
/// value is zero.
/// </summary>
/// <param name="Code">The codelet.</param>
/// <param name="Value">The vector.</param>
/// <param name="Factor">The pending factor.</param>
internal readonly record struct Term(CodeletBuilder Code, Instruction Value, double Factor)
{
    public bool IsZero => Factor == 0;

    public bool IsUnit => SameSize(Factor, 1);

    public static Term operator *(double factor, Term a) => a with { Factor = factor * a.Factor };

    public static Term operator -(Term a) => -1 * a;

    public static Term operator -(Term a, Term b) => a + -b;

    public static Term operator +(Term a, Term b)
    {
        if (a.IsZero || b.IsZero)
        {
            return a.IsZero ? b : a;
        }

        if (SameSize(a.Factor, b.Factor))
        {
            (a, b) = a.Factor > 0 ? (a, b) : (b, a);
            return a.Factor
                * (a.Factor * b.Factor > 0 ? a.Code.Add(a.Value, b.Value) : a.Code.Subtract(a.Value, b.Value));
        }

        // The sum inherits one factor, and a unit factor never has to be paid for.
        (a, b) = b.IsUnit ? (b, a) : (a, b);
        var size = Math.Abs(a.Factor);
        return size
            * a.Code.MultiplyAdd(
                b.Factor < 0,
                b.Value,
                a.Code.Constant(Math.Abs(b.Factor) / size),
                a.Factor < 0,
                a.Value
            );
    }

    public static Term operator *(Term a, Term b) =>
        a.IsZero || b.IsZero ? default : a.Factor * b.Factor * a.Code.Multiply(a.Value, b.Value);

    /// <summary>a·b + c.</summary>
    public static Term MultiplyAdd(Term a, Term b, Term c)
    {
        var factor = a.Factor * b.Factor;
        return factor != 0 && SameSize(factor, c.Factor)
            ? Math.Abs(factor) * a.Code.MultiplyAdd(factor < 0, a.Value, b.Value, c.Factor < 0, c.Value)
            : a * b + c;
    }

    private static bool SameSize(double a, double b) => Math.Abs(Math.Abs(a) - Math.Abs(b)) <= 1e-15 * Math.Abs(a);
}

/// <summary>A complex value in a codelet being written. The default value is zero.</summary>
internal readonly record struct ComplexTerm(Term Real, Term Imaginary)
{
    public ComplexTerm Conjugate => new(Real, -Imaginary);

    public ComplexTerm TimesI => new(-Imaginary, Real);

    public static ComplexTerm operator +(ComplexTerm a, ComplexTerm b) =>
        new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    public static ComplexTerm operator -(ComplexTerm a, ComplexTerm b) =>
        new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    public static ComplexTerm operator *(double factor, ComplexTerm a) => new(factor * a.Real, factor * a.Imaginary);

    public static ComplexTerm operator *(Term factor, ComplexTerm a) => new(factor * a.Real, factor * a.Imaginary);

    public static ComplexTerm operator *(ComplexTerm a, ComplexTerm b) =>
        new(
            Term.MultiplyAdd(-a.Imaginary, b.Imaginary, a.Real * b.Real),
            Term.MultiplyAdd(a.Imaginary, b.Real, a.Real * b.Imaginary)
        );

    /// <summary>This value times exp(2πi·numerator/denominator).</summary>
    public ComplexTerm Rotate(int numerator, int denominator)
    {
        var (sin, cos) = double.SinCosPi(2.0 * numerator / denominator);
        return cos * this + sin * TimesI;
    }

    /// <summary>|z|² + offset.</summary>
    public Term SquarePlus(Term offset) => Term.MultiplyAdd(Real, Real, Term.MultiplyAdd(Imaginary, Imaginary, offset));
}
