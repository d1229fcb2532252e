namespace CField.Numerics;

/// <summary>What is done to the field u = ψ·√area at each point. <see cref="LocalFactors"/> defines w.</summary>
internal enum LocalOperation
{
    /// <summary>u → (|u|² + offset)·u: the least work, for a uniform gas.</summary>
    Cube,

    /// <summary>u → w·u.</summary>
    Multiply,

    /// <summary>u → exp(−i·w)·u.</summary>
    Turn,

    /// <summary>u → exp(−(i + γ)·w)·u, with w taken at the density that is reached half way.</summary>
    TurnAndDamp,
}

/// <summary>The numbers in w = strength·|u|² + weight·V + offset.</summary>
/// <param name="Offset">The constant.</param>
/// <param name="Strength">The factor of |u|².</param>
/// <param name="Weight">The factor of V.</param>
/// <param name="Gamma">The damping γ.</param>
internal readonly record struct LocalFactors(double Offset, double Strength = 1, double Weight = 0, double Gamma = 0)
{
    public const int Count = 4;

    /// <summary>Writes the numbers where <see cref="LocalCode"/> reads them.</summary>
    public void Store<T>(Span<T> numbers)
        where T : System.Numerics.IFloatingPointIeee754<T>
    {
        numbers[0] = T.CreateTruncating(Offset);
        numbers[1] = T.CreateTruncating(Strength);
        numbers[2] = T.CreateTruncating(Weight);
        numbers[3] = T.CreateTruncating(Gamma);
    }
}

/// <summary>
/// Writes a <see cref="LocalOperation"/> into a codelet that has its factors at B and, if any, V at D.
/// </summary>
internal sealed class LocalCode(CodeletBuilder code, LocalOperation operation, bool hasPotential)
{
    // The (7, 7) Padé approximant is exp(−i·w) = (p − i·q)/(p + i·q), with these powers of w² in p and in q/w.
    // Its modulus is 1 for any w, and its phase is off by 2e-16·w¹⁵.
    private static readonly double[] EvenPade = [1, -3 / 26.0, 5 / 3432.0, -1 / 308880.0];
    private static readonly double[] OddPade = [1 / 2.0, -5 / 312.0, 1 / 11440.0, -1 / 17297280.0];

    // The series of exp(x) up to an even power is positive for any x.
    private static readonly double[] Exponential = [1, 1, 1 / 2.0, 1 / 6.0, 1 / 24.0];

    private readonly Term offset = code.LoadNumber(Address.B, 0);
    private readonly Term strength = code.LoadNumber(Address.B, 1);
    private readonly Term weight = code.LoadNumber(Address.B, 2);
    private readonly Term gamma = code.LoadNumber(Address.B, 3);

    /// <summary>The new value at a point, whose V is the vector with this index.</summary>
    public ComplexTerm Apply(ComplexTerm u, int point)
    {
        if (operation == LocalOperation.Cube)
        {
            return u.SquarePlus(offset) * u;
        }

        var square = Term.MultiplyAdd(u.Real, u.Real, u.Imaginary * u.Imaginary);
        var linear = hasPotential ? Term.MultiplyAdd(weight, code.LoadVector(Address.D, point), offset) : offset;
        var w = Term.MultiplyAdd(strength, square, linear);
        if (operation == LocalOperation.TurnAndDamp)
        {
            // Half way, |u|² has fallen by the share γ·w.
            w = Term.MultiplyAdd(-(strength * square), gamma * w, w);
        }

        return operation == LocalOperation.Multiply ? w * u : Rotation(w) * u;
    }

    // (p − i·q)/(p + i·q) = 1 − (q + i·p)·2q/(p² + q²), and with damping that over exp(γ·w).
    private ComplexTerm Rotation(Term w)
    {
        var square = w * w;
        var p = Polynomial(EvenPade, square);
        var q = w * Polynomial(OddPade, square);
        var norm = Term.MultiplyAdd(q, q, p * p);
        var twiceQ = q + q;
        if (operation == LocalOperation.Turn)
        {
            var ratio = Quotient(twiceQ, norm);
            return new(Term.MultiplyAdd(-q, ratio, code.Number(1)), -(p * ratio));
        }

        var inverse = Quotient(code.Number(1), norm * Polynomial(Exponential, gamma * w));
        return inverse * new ComplexTerm(Term.MultiplyAdd(-q, twiceQ, norm), -(p * twiceQ));
    }

    private Term Quotient(Term above, Term below) => code.Divide(code.Evaluate(above), code.Evaluate(below));

    private Term Polynomial(double[] coefficients, Term x)
    {
        var sum = code.Number(coefficients[^1]);
        for (var power = coefficients.Length - 2; power >= 0; power--)
        {
            sum = Term.MultiplyAdd(sum, x, code.Number(coefficients[power]));
        }

        return sum;
    }
}
