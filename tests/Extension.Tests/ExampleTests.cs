using MathNet.Numerics;

namespace CField.Tests.Extension;

internal sealed class ExampleTests : WorkspaceTests
{
    private const double Side = 40,
        Wave = 2 * Math.PI / Side;

    private static readonly Gas Square = new(Box.Square(Side));

    [Test]
    public void A_standing_wave_has_a_Bessel_density_correlation()
    {
        var table = Measure("g2", TestSamples.Field(Square, 128, 96, (x, _) => 3 * Math.Cos(2 * Wave * x))).Tables[0];
        var (r, g2) = (table.Find("r")!.Values(), table.Find("g2")!.Values());
        Assert.That(g2[0], Is.EqualTo(1.5).Within(1e-12));
        Assert.That(
            g2,
            Is.EqualTo(r.Select(distance => 1 + SpecialFunctions.BesselJ(0, 4 * Wave * distance) / 2).ToArray())
                .Within(0.04)
        );
    }

    [Test]
    public void A_Gaussian_field_is_bunched_by_two_and_a_plane_wave_not_at_all()
    {
        var (basis, random) = (ModeBasis.Circle(Square.Box, 2), new RandomStream(1, "gaussian"));
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, 100)
                .Select(index => new Sample(Square, index)
                {
                    Modes = new(basis, [.. Enumerable.Range(0, basis.Count).Select(_ => random.NextGaussianPair())]),
                }),
        ];
        var bunching = Measure("g2", samples).Find("g2_0")!.Estimate;
        Assert.That(bunching.Value, Is.EqualTo(2).Within(Math.Min(4 * bunching.Error, 0.1)));

        var plane = Measure(
            "g2",
            TestSamples.Field(Square, 32, 32, (x, y) => Complex.FromPolarCoordinates(2, Wave * (x + y)))
        );
        Assert.That(plane.Tables[0].Find("g2")!.Values(), Is.All.EqualTo(1).Within(1e-12));
    }

    [Test]
    public void A_wave_in_the_phase_is_purely_compressible()
    {
        // v = a·k·cos(k·x), with |k| = 5 waves in the box, so an atom has a²k²/4.
        var result = Measure(
            "kinetic-spectra",
            TestSamples.Field(Square, 96, 128, (x, y) =>
                Complex.FromPolarCoordinates(3, 0.3 * Math.Sin(Wave * (3 * x + 4 * y)))
            )
        );
        var energy = Math.Pow(0.3 * 5 * Wave, 2) / 4 * Square.Units.Nanokelvin;
        Assert.That(Value(result, "E_compressible"), Is.EqualTo(energy).Within(1e-6).Percent);
        Assert.That(Value(result, "E_incompressible"), Is.Zero.Within(1e-10));
        Assert.That(result.Tables[0].Find("compressible")!.Values()[5] * Wave, Is.EqualTo(energy).Within(1e-6).Percent);
    }

    [Test]
    public void A_shear_flow_is_purely_incompressible()
    {
        // w = q·(1 + cos(ky)/2) along x: a ninth of q²/2 lies at k, and the rest at 0.
        var result = Measure(
            "kinetic-spectra",
            TestSamples.Field(Square, 32, 48, (x, y) =>
                Complex.FromPolarCoordinates(1 + Math.Cos(3 * Wave * y) / 2, 2 * Wave * x)
            )
        );
        var energy = Math.Pow(2 * Wave, 2) / 2 * Square.Units.Nanokelvin;
        Assert.That(Value(result, "E_incompressible"), Is.EqualTo(energy).Within(1e-6).Percent);
        Assert.That(Value(result, "E_compressible"), Is.Zero.Within(1e-10));
        Assert.That(
            result.Tables[0].Find("incompressible")!.Values()[3] * Wave,
            Is.EqualTo(energy / 9).Within(1e-6).Percent
        );
    }

    [Test]
    public void Matching_does_not_take_the_nearest_pair_first()
    {
        // Joining the inner two, 2 µm apart, would leave a pair of 8 µm.
        var result = Measure(
            "vortex-matching",
            Planted([new(10.1, 20.1, 1), new(13.1, 20.1, -1), new(15.1, 20.1, 1), new(18.1, 20.1, -1)])
        );
        Assert.That(Value(result, "pair_length"), Is.EqualTo(3).Within(0.1));
        Assert.That(Value(result, "N_long_pairs"), Is.Zero);
    }

    [Test]
    public void Matching_equals_a_search_of_all_pairings([Range(1, 8)] int seed)
    {
        static double Least(List<Vortex> left) =>
            left.FindIndex(vortex => vortex.Charge > 0) is >= 0 and var first
                ? left.Where(other => other.Charge < 0)
                    .Min(other =>
                        double.Hypot(other.X - left[first].X, other.Y - left[first].Y)
                        + Least([.. left.Except([left[first], other])])
                    )
                : 0;

        var random = new RandomStream((ulong)seed, "vortices");
        var sample = Planted([
            .. Enumerable
                .Range(0, 13)
                .Select(i => new Vortex(
                    3 + 2.7 * i,
                    3 + 34 * random.NextDouble(),
                    random.Next(3) == 0 || i == 0 ? 1 : -1
                )),
        ]);
        var found = sample.Vortices().ToList();
        var fewer =
            found.Sum(vortex => vortex.Charge) > 0
                ? found.ConvertAll(vortex => vortex with { Charge = -vortex.Charge })
                : found;
        Assert.That(found, Has.Count.EqualTo(13));
        Assert.That(
            Value(Measure("vortex-matching", sample), "pair_length"),
            Is.EqualTo(Least(fewer) / fewer.Count(vortex => vortex.Charge > 0)).Within(1e-9)
        );
    }

    [Test]
    public void Matching_reaches_across_a_periodic_edge_and_finds_nothing_in_a_uniform_field()
    {
        static Complex Dipole(double x, double y) => new Complex(x - 3.1, y - 20.1) * new Complex(x + 2.9, 20.1 - y);

        var across = Measure(
            "vortex-matching",
            TestSamples.Field(Square, 160, 160, (x, y) =>
                Complex.FromPolarCoordinates(1, Dipole(Math.IEEERemainder(x, Side), y).Phase)
            )
        );
        Assert.That(Value(across, "pair_length"), Is.EqualTo(6).Within(0.3));
        Assert.That(Value(across, "N_long_pairs"), Is.EqualTo(1));
        Assert.That(
            Measure("vortex-matching", Planted([])).Find("pair_length")!.Estimate.Reason,
            Is.EqualTo("there are no pairs")
        );
    }

    [Test]
    public void The_workflow_runs_from_the_tools_own_folder()
    {
        var result = Here.Run(
            Path.Combine(Product.Home, "examples", "beyond-the-paper.json"),
            null,
            "box=8um",
            "samples=10",
            "gas.cutoff=3/um",
            "gas.warmUp=0.1"
        );
        Assert.That(result.Succeeded);
        Assert.That(result.Summary.Find("g2_0")!.Values(), Is.All.InRange(1, 2));
        Assert.That(Here["out/figures/overview.png"], Does.Exist);
    }

    private static double Value(StepResult result, string name) => result.Find(name)!.Estimate.Value;

    private static Sample Planted(Vortex[] vortices) =>
        TestSamples.Field(Square with { Periodic = false }, 160, 160, (x, y) =>
            Complex.FromPolarCoordinates(
                1,
                vortices.Sum(vortex => vortex.Charge * Math.Atan2(y - vortex.Y, x - vortex.X))
            )
        );

    private static StepResult Measure(string name, params Sample[] samples)
    {
        var observable = Product.Build<IObservable>(name);
        return observable.Summarize(
            Averages.Of(samples, observable.Measure),
            new("gas", new() { Gas = samples[0].Gas })
        );
    }
}
