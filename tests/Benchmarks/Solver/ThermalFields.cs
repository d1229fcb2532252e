using PureHDF;

namespace CField.Benchmarks;

/// <summary>Fields near the transition, at g = 0.15, for every solver to start from.</summary>
internal static class ThermalFields
{
    public static string PeerFile(string name) => Path.Combine(Reference.Root, "tests", "Benchmarks", "peers", name);

    /// <summary>The field in 50, 100 or 200 µm, on 128, 256 or 512 sites a side.</summary>
    public static ModeField OnLattice(int sites)
    {
        var field = InBox(50 * sites / 128);
        return field.ToGrid(sites, sites).ToModes(ModeBasis.Lattice(field.Basis.Box, sites, sites));
    }

    /// <summary>The difference of two fields, relative to the second.</summary>
    public static double Distance(Complex[] field, Complex[] other) =>
        Math.Sqrt(field.Zip(other, Complex.Subtract).Sum(Square) / other.Sum(Square));

    /// <summary>
    /// The field for a box of 50, 100 or 200 µm. The largest is four copies of the middle one: the same gas, so it
    /// needs the same steps.
    /// </summary>
    public static ModeField InBox(int side)
    {
        if (side == 50)
        {
            return Reference.Modes();
        }

        using var file = H5File.OpenRead(PeerFile("start.h5"));
        double[] real = file.Dataset("psiR").Read<double[]>(),
            imaginary = file.Dataset("psiI").Read<double[]>();
        var points = 256 * side / 100;
        var values = Enumerable
            .Range(0, points * points)
            .Select(i => i / points % 256 * 256 + i % 256)
            .Select(i => new Complex(real[i], imaginary[i]));
        return new Grid<Complex>(Box.Square(side), points, points, [.. values]).ToModes(
            ModeBasis.Circle(Box.Square(side), 3.65)
        );
    }

    private static double Square(Complex value) => FieldEnergy.Dot(value, value);
}
