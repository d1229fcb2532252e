namespace CField.Testing;

/// <summary>Fields and images for tests. The same arguments always give the same numbers.</summary>
public static class TestSamples
{
    /// <summary>
    /// A gas like the paper's, at about 195 nK, in a box that is not square so that a mix-up of x and y shows.
    /// </summary>
    public static Gas Gas { get; } =
        new(new(24, 18))
        {
            Coupling = 0.15,
            Temperature = 35,
            ChemicalPotential = 5.2,
            Cutoff = 3,
            CFieldDensity = 32,
            IRegionDensity = 8,
            AxialLength = 0.18,
        };

    /// <summary>
    /// A condensate with Gaussian noise in the other modes: rough enough to hold vortices, but not an equilibrium
    /// state.
    /// </summary>
    public static ModeField RandomField(ModeBasis basis, int index = 0)
    {
        var random = new RandomStream(1, "test field", index);
        var amplitudes = Array.ConvertAll(basis.Energies.ToArray(), energy =>
            Math.Sqrt(35 / (energy + 1) / 2) * random.NextGaussianPair()
        );
        amplitudes[basis.Zero] += Math.Sqrt(22 * basis.Box.Area);
        return new(basis, amplitudes);
    }

    /// <summary>Random fields of <see cref="Gas"/>, stored as a simulation stores them.</summary>
    public static IReadOnlyList<Sample> Fields(int count)
    {
        var basis = ModeBasis.Circle(Gas.Box, Gas.Cutoff!.Value);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(index => new Sample(Gas, index) { Modes = RandomField(basis, index), Time = index }),
        ];
    }

    /// <summary>A sample that holds ψ(x, y), with x and y in µm, on a grid.</summary>
    public static Sample Field(Gas gas, int columns, int rows, Func<double, double, Complex> psi) =>
        new(gas with { Cutoff = null }, 0) { Grid = Tabulate(gas.Box, columns, rows, psi) };

    /// <summary>
    /// An image of 64 × 128 µm, with z measured from its middle, and the fringes
    ///     G(z)·[1 + c·cos(2πz/D + θ(x))].
    /// </summary>
    /// <param name="spacing">D in µm.</param>
    /// <param name="contrast">c.</param>
    /// <param name="phase">θ(x).</param>
    public static Grid<double> Fringes(double spacing, double contrast, Func<double, double> phase) =>
        Tabulate(new(64, 128), 64, 128, (x, y) =>
            Math.Exp(-Math.Pow((y - 64) / 18, 2) / 2)
            * (1 + contrast * Math.Cos(2 * Math.PI * (y - 64) / spacing + phase(x)))
        );

    /// <summary>Images of fringes that meander differently in each.</summary>
    public static IReadOnlyList<Sample> Images(int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(index => Fringes(9, 0.6, x => index + Math.Sin(x / (5 + index))))
                .Select((image, index) => new Sample(new(image.Box) { Periodic = false }, index) { Image = image }),
        ];

    private static Grid<T> Tabulate<T>(Box box, int columns, int rows, Func<double, double, T> function) =>
        new(
            box,
            columns,
            rows,
            [
                .. Enumerable
                    .Range(0, columns * rows)
                    .Select(i => function(i % columns * box.Width / columns, i / columns * box.Height / rows)),
            ]
        );
}
