namespace CField.Numerics;

/// <summary>
/// Writes a short discrete Fourier transform, X_k = Σ x_j·exp(sign·2πi·jk/n), as straight-line code.
/// It asks for each input once and as late as it can, and hands over each output as early as it can, to spare
/// registers. All inputs are read before the first output, so a codelet may work in place.
/// </summary>
internal static class Butterfly
{
    public static void Write(int n, int sign, Func<int, ComplexTerm> input, Action<int, ComplexTerm> output)
    {
        var first = FirstFactor(n);
        if (n == 1)
        {
            output(0, input(0));
        }
        else if (n == 2)
        {
            var (a, b) = (input(0), input(1));
            output(0, a + b);
            output(1, a - b);
        }
        else if (first == n)
        {
            OddPrime(n, sign, input, output);
        }
        else
        {
            Composite(first, n / first, sign, input, output);
        }
    }

    // Coprime factors need no twiddles (Good and Thomas); others take the Cooley–Tukey step.
    private static void Composite(int p, int m, int sign, Func<int, ComplexTerm> input, Action<int, ComplexTerm> output)
    {
        var n = p * m;
        var coprime = Coprime(p, m);
        var partial = new ComplexTerm[m, p];
        foreach (var j in Enumerable.Range(0, m))
        {
            Write(p, sign, q => input(((coprime ? p * j : j) + m * q) % n), (r, value) => partial[j, r] = value);
        }

        foreach (var r in Enumerable.Range(0, p))
        {
            Write(
                m,
                sign,
                j => coprime ? partial[j, r] : partial[j, r].Rotate(sign * j * r, n),
                (s, value) =>
                    output(coprime ? Enumerable.Range(0, n).First(k => k % p == r && k % m == s) : r + p * s, value)
            );
        }
    }

    // Pairs x_j with x_{n−j}, so that cosines act on sums and sines on differences.
    private static void OddPrime(int n, int sign, Func<int, ComplexTerm> input, Action<int, ComplexTerm> output)
    {
        var pairs = new (ComplexTerm Sum, ComplexTerm Difference)[n / 2];
        for (var j = 1; j <= pairs.Length; j++)
        {
            var (a, b) = (input(j), input(n - j));
            pairs[j - 1] = (a + b, a - b);
        }

        var origin = input(0);
        output(0, pairs.Aggregate(origin, (total, pair) => total + pair.Sum));
        for (var k = 1; k <= pairs.Length; k++)
        {
            ComplexTerm even = origin,
                odd = default;
            for (var j = 1; j <= pairs.Length; j++)
            {
                var (sin, cos) = double.SinCosPi(2.0 * sign * (j * k % n) / n);
                even += cos * pairs[j - 1].Sum;
                odd += sin * pairs[j - 1].Difference;
            }

            output(k, even + odd.TimesI);
            output(n - k, even - odd.TimesI);
        }
    }

    // A coprime factor if there is one, else the factor nearest to √n from below; n itself if it is prime.
    private static int FirstFactor(int n)
    {
        var factors = Enumerable.Range(2, Math.Max(n - 2, 0)).Where(p => n % p == 0).ToList();
        return factors.Find(p => Coprime(p, n / p)) is > 0 and var coprime
            ? coprime
            : factors.LastOrDefault(p => p * p <= n, n);
    }

    private static bool Coprime(int a, int b) => MathNet.Numerics.Euclid.GreatestCommonDivisor(a, b) == 1;
}
