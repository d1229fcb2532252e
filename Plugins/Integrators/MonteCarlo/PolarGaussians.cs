using System.Runtime.CompilerServices;

namespace CField.Integrators;

/// <summary>
/// The numbers that <see cref="Gaussian.NextGaussianPair"/> gives in turn, to round-off, and several times faster.
/// Marsaglia's polar method takes a point z in the unit disc, and returns z·√(−2·ln|z|²/|z|²).
/// </summary>
internal sealed class PolarGaussians(int count)
{
    private readonly double[] radial = new double[(count / Vector<double>.Count + 1) * Vector<double>.Count];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<Complex> numbers, Random random)
    {
        // A point outside the disc is overwritten by the next. Naming the usual generator lets the compiler inline it.
        var stream = random as RandomStream;
        for (var found = 0; found < numbers.Length;)
        {
            var x = 2 * (stream is null ? random.NextDouble() : stream.NextDouble()) - 1;
            var y = 2 * (stream is null ? random.NextDouble() : stream.NextDouble()) - 1;
            var square = x * x + y * y;
            numbers[found] = new(x, y);
            radial[found] = square;
            found += (square < 1 ? 1 : 0) & (square > 0 ? 1 : 0);
        }

        radial.AsSpan(numbers.Length).Fill(0.5);
        for (var i = 0; i < numbers.Length; i += Vector<double>.Count)
        {
            var square = new Vector<double>(radial, i);
            Vector.SquareRoot(-2 * Vector.Log(square) / square).CopyTo(radial, i);
        }

        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = new(radial[i] * numbers[i].Real, radial[i] * numbers[i].Imaginary);
        }
    }
}
