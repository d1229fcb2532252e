using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Numbers = MathNet.Numerics.LinearAlgebra.Vector<double>;
using Packed = System.Numerics.Vector<double>;

namespace CField.Numerics.Fitting;

/// <summary>
/// J = Q·U·S·Vᵀ·D, where D holds the lengths of J's columns, so that steps do not depend on the parameters' units.
/// Forming JᵀJ would lose twice the digits where columns are nearly parallel, as 1 and x are when x is a clock's
/// reading.
/// </summary>
internal sealed class Factors(double[][] q, double[] lengths, Svd<double> small, Numbers reach)
{
    private const double RoundOff = 1e-14;

    /// <summary>What an undamped step would take off Σ r², if r were linear.</summary>
    public double Gain => reach * reach;

    /// <summary>A damping that holds back no direction.</summary>
    public double Slack => 1e-3 * small.S[^1] * small.S[^1];

    /// <summary>Turns the columns into those of Q, by Gram and Schmidt's method. Null if one is not finite.</summary>
    public static Factors? Of(double[][] columns, double[] residuals)
    {
        var lengths = Array.ConvertAll(columns, Normalise);
        if (!lengths.All(double.IsFinite))
        {
            return null;
        }

        var triangle = CreateMatrix.Dense<double>(columns.Length, columns.Length);
        for (var j = 0; j < columns.Length; j++)
        {
            // A second pass removes what round-off has left of a nearly parallel column.
            for (var pass = 0; pass < 2 && (pass == 0 || Dot(columns[j], columns[j]) < 1e-4); pass++)
            {
                for (var i = 0; i < j; i++)
                {
                    var overlap = Dot(columns[i], columns[j]);
                    AddScaled(columns[j], -overlap, columns[i]);
                    triangle[i, j] += overlap;
                }
            }

            triangle[j, j] = Normalise(columns[j]);
        }

        var small = triangle.Svd();
        var along = CreateVector.Dense(Array.ConvertAll(columns, column => Dot(column, residuals)));
        return new(columns, Array.ConvertAll(lengths, length => length > 0 ? length : 1), small, along * small.U);
    }

    public static double Dot(double[] a, double[] b)
    {
        var (sums, i) = (Packed.Zero, 0);
        for (; i + Packed.Count <= a.Length; i += Packed.Count)
        {
            sums += new Packed(a, i) * new Packed(b, i);
        }

        var sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static void AddScaled(double[] into, double factor, double[] other) => Combine(into, 1, other, factor);

    public static void Scale(double[] values, double factor) => Combine(values, factor, values, 0);

    /// <summary>δ = −D⁻¹·V·S/(S² + λ)·UᵀQᵀr.</summary>
    public double[] Step(double damping)
    {
        var turned = reach.MapIndexed((k, part) => -part * small.S[k] / (small.S[k] * small.S[k] + damping));
        return [.. (turned * small.VT).Select((part, j) => part / lengths[j])];
    }

    /// <summary>Whether no sum of the columns vanishes, to within their relative errors.</summary>
    public bool AreDistinct(double[] errors) =>
        small.S[^1] > RoundOff + 5 * errors.Select((error, j) => error * Math.Abs(small.VT[q.Length - 1, j])).Sum();

    /// <summary>−D⁻¹·V·S⁻¹·UᵀQᵀ, by rows.</summary>
    public double[][] Response()
    {
        var inverse = small.Solve(CreateMatrix.DenseIdentity<double>(q.Length));
        var rows = Array.ConvertAll(q, column => new double[column.Length]);
        foreach (var (j, k, entry) in inverse.EnumerateIndexed())
        {
            AddScaled(rows[j], -entry / lengths[j], q[k]);
        }

        return rows;
    }

    private static double Normalise(double[] column)
    {
        var length = Math.Sqrt(Dot(column, column));
        Scale(column, length > 0 ? 1 / length : 0);
        return length;
    }

    private static void Combine(double[] into, double own, double[] other, double factor)
    {
        var i = 0;
        for (; i + Packed.Count <= into.Length; i += Packed.Count)
        {
            (own * new Packed(into, i) + factor * new Packed(other, i)).CopyTo(into, i);
        }

        for (; i < into.Length; i++)
        {
            into[i] = own * into[i] + factor * other[i];
        }
    }
}
