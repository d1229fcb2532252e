using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace CField.Numerics;

/// <summary>Discrete Fourier transforms of any size, without normalisation. Safe to call from several threads.</summary>
public static class Fourier
{
    /// <summary>The least size of at least <paramref name="size"/> that transforms fast.</summary>
    public static int GoodSize(int size) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(size, 16));

    /// <summary>Replaces a[y, x] by Σ a[y′, x′]·exp(sign·2πi·(x·x′/columns + y·y′/rows)). One row gives a one-dimensional transform.</summary>
    public static void Transform(Complex[] values, int columns, int rows, int sign)
    {
        var options = sign < 0 ? FourierOptions.NoScaling : FourierOptions.NoScaling | FourierOptions.InverseExponent;
        Lines(rows, columns, columns, 1);
        Lines(columns, 1, rows, columns);

        void Lines(int count, int spacing, int length, int stride)
        {
            var line = new Complex[length];
            for (var start = 0; start < count * spacing && length > 1; start += spacing)
            {
                for (var i = 0; i < length; i++)
                {
                    line[i] = values[start + i * stride];
                }

                MathNet.Numerics.IntegralTransforms.Fourier.Forward(line, options);
                for (var i = 0; i < length; i++)
                {
                    values[start + i * stride] = line[i];
                }
            }
        }
    }
}
