using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// A list of numbers over an interval of time, as Σ a_j·T_j(s). Each a_j is a list, T_j is Chebyshev's polynomial, and
/// s runs from −1 to 1 over the interval.
/// </summary>
/// <param name="Start">The start of the interval.</param>
/// <param name="Length">Its length.</param>
/// <param name="Coefficients">The lists a_j.</param>
/// <param name="Allowed">The error that is allowed in any number.</param>
internal sealed record ChebyshevSeries(double Start, double Length, double[][] Coefficients, double Allowed)
{
    public const int Degree = 12;

    /// <summary>
    /// The series through the values at Lobatto's points; null unless its last two terms are negligible.
    /// </summary>
    /// <param name="valuesAt">The numbers at a time.</param>
    /// <param name="start">The start of the interval.</param>
    /// <param name="length">Its length.</param>
    /// <param name="allowedFor">The error that is allowed, given the greatest size of any number.</param>
    public static ChebyshevSeries? Fit(
        Func<double, double[]> valuesAt,
        double start,
        double length,
        Func<double, double> allowedFor
    )
    {
        var samples = Enumerable
            .Range(0, Degree + 1)
            .Select(node => valuesAt(start + length * (1 + double.CosPi((double)node / Degree)) / 2))
            .ToArray();
        if (samples.Any(sample => sample.Length != samples[0].Length))
        {
            return null;
        }

        var allowed = allowedFor(samples.Max(sample => GreatestSize(sample)));
        var coefficients = new double[Degree + 1][];
        for (var j = Degree; j >= 0; j--)
        {
            // a_j = (2/n)·Σ f_m·cos(π·j·m/n), in which the first and last m and j count half.
            coefficients[j] = new double[samples[0].Length];
            for (var node = 0; node <= Degree; node++)
            {
                var weight = 2.0 / Degree * HalfAtEnds(j) * HalfAtEnds(node) * double.CosPi((double)j * node / Degree);
                AddScaled(coefficients[j], weight, samples[node]);
            }

            if (j >= Degree - 1 && GreatestSize(coefficients[j]) > allowed)
            {
                return null;
            }
        }

        return new(start, length, coefficients, allowed);
    }

    /// <summary>The greatest absolute value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double GreatestSize(ReadOnlySpan<double> values)
    {
        double greatest = 0;
        foreach (var value in values)
        {
            greatest = double.MaxNative(greatest, Math.Abs(value));
        }

        return greatest;
    }

    /// <summary>T_j at a time in an interval, for as many j as there is room for.</summary>
    public static void Polynomials(double start, double length, double time, Span<double> values)
    {
        var s = length > 0 ? 2 * (time - start) / length - 1 : 0;
        for (var j = 0; j < values.Length; j++)
        {
            values[j] = j switch
            {
                0 => 1,
                1 => s,
                _ => 2 * s * values[j - 1] - values[j - 2],
            };
        }
    }

    /// <summary>The greatest difference between the series and the true numbers at a time.</summary>
    public double Error(double time, double[] exact)
    {
        if (exact.Length != Coefficients[0].Length)
        {
            return double.PositiveInfinity;
        }

        Span<double> polynomials = stackalloc double[Coefficients.Length];
        Polynomials(Start, Length, time, polynomials);
        double[] difference = [.. exact];
        for (var j = 0; j < Coefficients.Length; j++)
        {
            AddScaled(difference, -polynomials[j], Coefficients[j]);
        }

        return GreatestSize(difference);
    }

    private static double HalfAtEnds(int index) => index is 0 or Degree ? 0.5 : 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(double[] sum, double weight, double[] values)
    {
        var i = 0;
        for (; i + Vector<double>.Count <= sum.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(sum, i) + weight * new Vector<double>(values, i)).CopyTo(sum, i);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += weight * values[i];
        }
    }
}
