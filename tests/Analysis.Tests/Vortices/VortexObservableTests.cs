using CField.Vortices;

namespace CField.Tests.Vortices;

internal sealed class VortexObservableTests
{
    private static readonly Box Side50 = Box.Square(50);

    private static Sample Simulated() => new(new(Side50), 0) { Modes = Reference.Modes() };

    [Test]
    public void A_simulated_field_is_refined_and_its_pitch_is_stated()
    {
        var result = Planted.Run(new VortexCount(new()), Simulated());
        Assert.That(
            result.Values.Select(value => (value.Label.Name, value.Estimate.Value)),
            Is.EqualTo(new[] { ("N_v", 104.0) })
        );
        Assert.That(result.Notes.Single(), Does.Contain("pitch 0.1"));
        Assert.That(result.Pictures.Single().Markers, Has.Count.EqualTo(104));
    }

    [Test]
    public void The_list_is_present_without_vortices()
    {
        var table = Planted
            .Run(
                new VortexCount(new() { List = true }),
                Planted.Sample(Planted.Field(Side50, 8, 8, (_, _) => 1), periodic: true)
            )
            .Tables[0];
        Assert.That(
            table.Columns.Select(column => column.Label.Heading),
            Is.EqualTo(new[] { "sample", "x_um", "y_um", "charge" })
        );
        Assert.That(table.RowCount, Is.Zero);
    }

    [Test]
    public void A_trapped_cloud_is_masked_or_warned_of()
    {
        var random = new RandomStream(1, "round-off");
        var field = Planted.Field(Side50, 64, 64, (x, y) =>
            new Complex(x - 25.2, y - 25.1) * Math.Exp(-Math.Pow(double.Hypot(x - 25, y - 25) / 5, 2))
            + 1e-8 * random.NextGaussianPair()
        );
        var masked = Planted.Run(new VortexCount(new()), Planted.Sample(field, periodic: false));
        Assert.That(masked.Find("N_v").Estimate.Value, Is.EqualTo(1));
        Assert.That(masked.Find("N_rejected").Estimate.Value, Is.GreaterThan(100));
        Assert.That(
            Planted.Run(new VortexCount(new()), Planted.Sample(field, periodic: true)).Warnings.Single(),
            Does.Contain("periodic")
        );
        Assert.That(
            () => Planted.Run(new VortexCount(new() { Refine = 2 }), Planted.Sample(field, periodic: false)),
            Throws.TypeOf<InputException>()
        );
    }

    // Sixteen true vortices lie in a patch of thin gas, which is too dense for the mask to take as empty.
    [TestCase(0.05, 0, true)]
    [TestCase(1, 0, false)]
    [TestCase(0.05, 0.1, false)]
    public void Vortices_in_thin_gas_are_warned_of_until_the_threshold_is_raised(
        double thin,
        double raised,
        bool isWarned
    )
    {
        Vortex[] planted =
        [
            .. from row in Enumerable.Range(0, 4)
            from column in Enumerable.Range(0, 4)
            select new Vortex(35.1 + 3 * column, 20.1 + 3 * row, (row + column) % 2 == 0 ? 1 : -1),
        ];
        var cores = Planted.Cores(0.3, planted);
        var field = Planted.Field(Side50, 128, 128, (x, y) =>
            cores(x, y) * Math.Sqrt(double.Lerp(1, thin, (1 + Math.Tanh(x - 25)) / 2))
        );
        var count = new VortexCount(raised > 0 ? new() { Threshold = raised } : new());
        var result = Planted.Run(count, Planted.Sample(field, periodic: false));
        Assert.That(result.Find("N_v").Estimate.Value, Is.EqualTo(raised > 0 ? 0 : 16));
        Assert.That(result.Warnings, isWarned ? Has.One.Contains("raise 'threshold'") : Is.Empty);
    }

    [Test]
    public void The_filter_leaves_the_reference_count()
    {
        var expected = Reference.Exact.GetProperty("field.h5").GetProperty("vortices_after_5um_filter").GetInt32();
        foreach (var sample in new[] { Simulated(), Planted.Sample(Reference.Grid(), periodic: true) })
        {
            var result = Planted.Run(new UnpairedVortices(new()), sample);
            Assert.That(
                (result.Find("N_u").Estimate.Value, result.Find("p_u").Estimate.Value),
                Is.EqualTo(((double)expected, 1.0))
            );
        }
    }

    [Test]
    public void The_filter_damps_a_plane_wave_by_its_gaussian([Values] bool periodic)
    {
        var k = 2 * Math.PI * 3 / 50;
        var field = Planted.Field(Side50, 200, 100, (x, y) => Complex.FromPolarCoordinates(1, k * (x - y)));
        var smooth = GaussianFilter.Apply(Planted.Sample(field, periodic), 3);
        var (row, column) = (smooth.Rows / 2, smooth.Columns / 2 + 3);
        var expected = Complex.FromPolarCoordinates(Math.Exp(-9 * k * k), k * (column * smooth.Dx - row * smooth.Dy));
        Assert.That((smooth[row, column] - expected).Magnitude, Is.LessThan(1e-7));
    }

    [Test]
    public void Coarse_graining_removes_a_tight_pair_and_does_not_wrap()
    {
        var field = Planted.Field(
            Side50,
            100,
            100,
            Planted.Cores(0.5, new(10.1, 10.2, 1), new(11.6, 10.2, -1), new(30.2, 28.1, 1))
        );
        var result = Planted.Run(
            new CoarseGraining(new() { Widths = [5, 0], Pictures = [5] }),
            Planted.Sample(field, periodic: false)
        );
        Assert.That(
            result.Tables[0].Columns.Select(column => column.Values()),
            Is.EqualTo(new double[][] { [0, 5], [3, 1], [3, 1] })
        );
        Assert.That(result.Pictures.Single().Markers.Single().X, Is.EqualTo(30.2).Within(0.5));
    }

    [TestCase(true, 100, 99, 0.25)]
    [TestCase(true, 30, 1, 1)]
    [TestCase(false, 100, 50, 1)]
    [TestCase(false, 100, 25, 0.25)]
    public void The_chance_of_a_vortex_is_averaged_over_window_positions(
        bool periodic,
        double side,
        double position,
        double expected
    ) =>
        Assert.That(
            new UnpairedVortices(new()).OccupiedFraction(
                [new(position, position, 1)],
                new(Box.Square(side)) { Periodic = periodic }
            ),
            Is.EqualTo(expected)
        );

    [Test]
    public void Distant_vortices_in_noise_are_uncorrelated([Values] bool periodic)
    {
        var random = new RandomStream(3, "noise");
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(i =>
                    Planted.Sample(Planted.Field(new(40, 30), 40, 30, (_, _) => random.NextGaussianPair()), periodic, i)
                ),
        ];
        var table = Planted.Run(new VortexPairs(new() { Bin = 2 }), samples).Tables[0];

        // Without the seam the vortices keep to 39 × 29 of the cells.
        Assert.That(table.Find("g2").Values()[2..], Is.All.EqualTo(periodic ? 1 : 1.05).Within(0.025));
        var antivortices = samples.Average(sample => sample.Vortices().Count(vortex => vortex.Charge < 0));
        var density = antivortices / (periodic ? 40 * 30 : 39 * 29);
        Assert.That(table.Find("n_g2").Values()[2..], Is.All.EqualTo(density).Within(0.006));
    }

    [Test]
    public void The_pair_size_is_twice_the_width_of_the_peak()
    {
        double[] radii = [.. Enumerable.Range(0, 100).Select(i => 0.05 + 0.1 * i)];
        Estimate Size(double centre, double count) =>
            PairSize.Of(
                radii,
                [.. radii.Select(r => Estimate.Exact(1 + 20 * Math.Pow(2, -Math.Pow(r - centre, 2))))],
                [.. radii.Select(_ => count)]
            );

        Assert.That(Size(0, 1000).Value, Is.EqualTo(4).Within(0.02));
        Assert.That(Size(3.05, 1000).Value, Is.EqualTo(4).Within(0.01));
        Assert.That(Size(0, 10).Reason, Does.Contain("too few"));
    }

    [Test]
    public void Without_vortices_there_is_no_pair_size()
    {
        var gas = new Gas(Side50) { Coupling = 0.1, CFieldDensity = 40 };
        var result = Planted.Run(
            new VortexPairs(new()),
            new Sample(gas, 0) { Grid = Planted.Field(Side50, 8, 8, (_, _) => 1) }
        );
        Assert.That(result.Find("l_cor").Estimate.HasValue, Is.False);
        Assert.That(result.Find("healing_length").Estimate.Value, Is.EqualTo(0.5));
    }
}
