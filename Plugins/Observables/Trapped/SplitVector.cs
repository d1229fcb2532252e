using System.Runtime.InteropServices;

namespace CField.Observables;

/// <summary>A complex vector with its real and imaginary parts apart, so that sums over it are vectorised.</summary>
internal sealed class SplitVector
{
    private readonly Vector<double>[] real;
    private readonly Vector<double>[] imaginary;

    public SplitVector(int length)
    {
        Length = length;
        real = new Vector<double>[(length - 1) / Vector<double>.Count + 1];
        imaginary = new Vector<double>[real.Length];
    }

    public int Length { get; }

    public static SplitVector Of(Complex[] values, double scale)
    {
        var vector = new SplitVector(values.Length);
        var real = Numbers(vector.real);
        var imaginary = Numbers(vector.imaginary);
        for (var i = 0; i < values.Length; i++)
        {
            real[i] = scale * values[i].Real;
            imaginary[i] = scale * values[i].Imaginary;
        }

        return vector;
    }

    public Complex[] ToArray() =>
        [.. Enumerable.Range(0, Length).Select(i => new Complex(Numbers(real)[i], Numbers(imaginary)[i]))];

    /// <summary>⟨this|other⟩.</summary>
    public Complex Overlap(SplitVector other)
    {
        var (realSum, imaginarySum) = (Vector<double>.Zero, Vector<double>.Zero);
        for (var i = 0; i < real.Length; i++)
        {
            realSum += real[i] * other.real[i] + imaginary[i] * other.imaginary[i];
            imaginarySum += real[i] * other.imaginary[i] - imaginary[i] * other.real[i];
        }

        return new(Vector.Sum(realSum), Vector.Sum(imaginarySum));
    }

    /// <summary>this += factor·other.</summary>
    public void Add(Complex factor, SplitVector other)
    {
        var (a, b) = (new Vector<double>(factor.Real), new Vector<double>(factor.Imaginary));
        for (var i = 0; i < real.Length; i++)
        {
            real[i] += a * other.real[i] - b * other.imaginary[i];
            imaginary[i] += a * other.imaginary[i] + b * other.real[i];
        }
    }

    public double Norm() => Math.Sqrt(Overlap(this).Real);

    /// <summary>The same direction at length 1, or zero.</summary>
    public SplitVector Normalised()
    {
        var unit = new SplitVector(Length);
        unit.Add(Norm() is > 0 and var norm ? 1 / norm : 0, this);
        return unit;
    }

    private static Span<double> Numbers(Vector<double>[] vectors) =>
        MemoryMarshal.Cast<Vector<double>, double>(vectors.AsSpan());
}
