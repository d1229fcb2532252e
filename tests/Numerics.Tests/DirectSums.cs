namespace CField.Tests.Transforms;

/// <summary>Slow, plain definitions of what the fast code computes.</summary>
internal static class DirectSums
{
    /// <summary>The elliptical basis with these greatest mode numbers.</summary>
    public static ModeBasis Basis(int maxX, int maxY) => ModeBasis.Circle(new(maxX + 0.5, maxY + 0.5), 2 * Math.PI);

    public static Complex[] Noise(int count, ulong seed = 1)
    {
        var random = new RandomStream(seed, "noise");
        return [.. Enumerable.Range(0, count).Select(_ => random.NextGaussianPair())];
    }

    public static ModeField Noise(ModeBasis basis) => new(basis, Noise(basis.Count));

    public static Complex Wave(double turns) => Complex.FromPolarCoordinates(1, 2 * Math.PI * (turns % 1));

    /// <summary>Σ c_a·c_b·c*_d/area over a + b − d = k, taken as two convolutions.</summary>
    public static Complex[] CubicTerm(ModeField field)
    {
        var (basis, c) = field;
        var occupied = Enumerable
            .Range(0, basis.Count)
            .Where(mode => c[mode] != 0)
            .Select(mode => (X: basis.Nx[mode], Y: basis.Ny[mode], C: c[mode]))
            .ToArray();
        var density = new Complex[4 * basis.MaxX + 1, 4 * basis.MaxY + 1];
        foreach (var b in occupied)
        {
            foreach (var d in occupied)
            {
                density[b.X - d.X + 2 * basis.MaxX, b.Y - d.Y + 2 * basis.MaxY] +=
                    b.C * Complex.Conjugate(d.C) / basis.Box.Area;
            }
        }

        var result = new Complex[basis.Count];
        for (var k = 0; k < basis.Count; k++)
        {
            foreach (var a in occupied)
            {
                result[k] += a.C * density[basis.Nx[k] - a.X + 2 * basis.MaxX, basis.Ny[k] - a.Y + 2 * basis.MaxY];
            }
        }

        return result;
    }

    public static double RelativeError(IEnumerable<Complex> actual, IReadOnlyCollection<Complex> expected) =>
        Math.Sqrt(
            actual.Zip(expected, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum()
                / expected.Sum(value => Math.Pow(value.Magnitude, 2))
        );
}
