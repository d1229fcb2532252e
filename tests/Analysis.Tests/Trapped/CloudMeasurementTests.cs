using CField.Observables;

namespace CField.Tests.Trapped;

internal sealed class CloudMeasurementTests
{
    [Test]
    public void A_displaced_gaussian_has_its_moments([Values] bool fromFile)
    {
        static Complex Psi(double x, double y) => Oscillator.State(0, (x - 1.5) / 1.2) * Oscillator.State(0, y + 0.7);
        var sample = fromFile
            ? new(new(Oscillator.Box) { Periodic = false }, 0) { Grid = Oscillator.Tabulate(Psi) }
            : Oscillator.Sample(Psi);

        // Without a potential, positions count from the corner; r² is always about the middle.
        double[] expected =
        [
            fromFile ? 11.5 : 1.5,
            fromFile ? 7.3 : -0.7,
            1.5 * 1.5 + 0.7 * 0.7 + (1.44 + 1) / 2,
            1.2 / Math.Sqrt(2),
            1 / Math.Sqrt(2),
        ];
        var values = Oscillator.Measure(new CloudMoments(new()), sample).Values;
        Assert.That(values.Select(value => value.Estimate.Value), Is.EqualTo(expected).Within(1e-9));
    }

    [Test]
    public void A_gas_that_fills_the_box_is_centred()
    {
        var result = Oscillator.Measure(new CloudMoments(new()), Oscillator.Sample((_, _) => 1));
        Assert.That(result.Find("x").Estimate.Value, Is.Zero.Within(1e-12));
    }

    [Test]
    public void The_profile_adds_the_I_region_and_follows_an_elliptical_potential()
    {
        static double V(double x, double y) => (x * x + 4 * y * y) / 2;
        var cloud = new TrappedCloud(Oscillator.Tabulate(V)) { IRegionDensity = Oscillator.Tabulate((_, _) => 2.0) };
        var gas = Oscillator.Gas with { Cloud = cloud, Temperature = 4, ChemicalPotential = 300 };
        var sample = Oscillator.Sample((x, y) => Math.Sqrt(300 - V(x, y)), gas);
        var result = Oscillator.Measure(new DensityProfile(new()), sample);

        // n is linear in V, so every band between contours has it exactly.
        var local = result.Tables[1];
        var expected = local.Find("mu_over_T").Values().Select(ratio => 4 * ratio + 2);
        Assert.That(local.Find("n").Values(), Is.EqualTo(expected).Within(1e-9));
        Assert.That(local.Find("V").Values(), Is.Ordered);

        // On a ring, ⟨V⟩ = 5r²/4.
        var (radii, density) = (result.Tables[0].Find("r").Values()[..15], result.Tables[0].Find("n").Values()[..15]);
        Assert.That(density, Is.EqualTo(radii.Select(r => 302 - 1.25 * r * r)).Within(0.04));
        Assert.That((result.Pictures[0].Left, result.Pictures[0].Bottom), Is.EqualTo((-10.0, -8.0)));
    }

    [Test]
    public void A_ground_state_has_a_gaussian_momentum_distribution()
    {
        var sample = Oscillator.Sample((x, y) => 10 * Oscillator.State(0, x) * Oscillator.State(0, y));
        var table = Oscillator.Measure(new MomentumDistribution(), sample).Tables[0];
        var expected = table.Find("k").Values().Select(k => 100 / Math.PI * Math.Exp(-k * k));
        Assert.That(table.Columns[1].Values(), Is.EqualTo(expected).Within(0.15));
    }

    [Test]
    public void A_thermal_cloud_has_mehlers_correlation()
    {
        // Occupations q^level give g¹(r) = exp(−q·r²/(1 − q²)) between opposite points.
        const double Q = 0.3;
        var samples = Oscillator.Thermal(level => Math.Pow(Q, level), 400, new RandomStream(1, "thermal"));
        var table = Oscillator.Measure(new CentralCorrelation(new()), samples).Tables[0];
        foreach (var (r, g1) in table.Find("r").Values().Zip(table.Find("g1").Cells).Take(7))
        {
            Assert.That(g1.Value, Is.EqualTo(Math.Exp(-Q * r * r / (1 - Q * Q))).Within(3.5 * g1.Error + 0.005));
            Assert.That(g1.Error, Is.LessThan(0.04));
        }
    }

    [Test]
    public void A_planted_power_law_gives_its_exponent()
    {
        // Opposite points differ in phase by an angle whose cosine is r^−0.2.
        static double HalfDifference(double x, double y) =>
            Math.Acos(Math.Pow(Math.Max(1, 2 * double.Hypot(x, y)), -0.2)) / 2 * Math.Sign(y == 0 ? x : y);
        var grid = Oscillator.Tabulate((x, y) => Complex.FromPolarCoordinates(3, HalfDifference(x, y)));
        var sample = new Sample(new(Oscillator.Box) { Periodic = false }, 0) { Grid = grid };
        var result = Oscillator.Measure(new CentralCorrelation(new()), sample);
        Assert.That(result.Find("alpha").Estimate.Value, Is.EqualTo(0.2).Within(0.002));
    }

    [Test]
    public void A_pure_state_is_all_condensate_and_one_thermal_field_is_refused()
    {
        static Complex Psi(double x, double y) => new Complex(x, y) * Math.Exp(-x * x - y * y);
        var condensate = new TrappedCondensate(new TestTaskContext());
        var pure = Oscillator.Measure(condensate, Oscillator.Sample(Psi, Oscillator.Gas with { Temperature = 0 }));
        Assert.That(pure.Find("f_c").Estimate.Value, Is.EqualTo(1).Within(1e-12));
        Assert.That(
            () => Oscillator.Measure(condensate, Oscillator.Sample(Psi)),
            Throws.TypeOf<NotApplicableException>()
        );
    }

    [Test]
    public void Short_runs_give_an_unbiased_condensate_with_honest_errors()
    {
        const int Runs = 60;
        static double Occupation(int level) => level == 0 ? 100 : 20.0 / level;
        var random = new RandomStream(2, "short runs");
        var results = Enumerable
            .Range(0, Runs)
            .Select(_ => Oscillator.Measure(new TrappedCondensate(new TestTaskContext()), Run()))
            .ToList();

        double MeanOf(string name) => results.Average(result => result.Find(name).Estimate.Value);
        var atoms = Enumerable.Range(0, 64).Sum(i => Occupation(i / 8 + i % 8));
        var exact = 100 / atoms;
        var values = results.ConvertAll(result => result.Find("f_c").Estimate.Value);
        var scatter = Math.Sqrt(values.Sum(value => Math.Pow(value - values.Average(), 2)) / (Runs - 1));
        var stated = Math.Sqrt(results.Average(result => Math.Pow(result.Find("f_c").Estimate.Error, 2)));
        TestContext.Out.WriteLine(
            $"exact {exact:F4}, f_c {MeanOf("f_c"):F4} ± {scatter / Math.Sqrt(Runs):F4}, low {MeanOf("f_c_low"):F4}, "
                + $"high {MeanOf("f_c_high"):F4}; scatter {scatter:F4}, stated {stated:F4}"
        );
        Assert.That(MeanOf("f_c"), Is.EqualTo(exact).Within(3 * scatter / Math.Sqrt(Runs)));
        Assert.That(MeanOf("f_c_high") - exact, Is.GreaterThan(3 * scatter / Math.Sqrt(Runs)));
        Assert.That(scatter / stated, Is.InRange(0.7, 1.4));
        Assert.That(scatter, Is.LessThan(0.25 * exact));

        List<Sample> Run() => Oscillator.Thermal(Occupation, 24, random);
    }

    [Test]
    public void A_gas_without_a_condensate_draws_a_warning()
    {
        var samples = Oscillator.Thermal(_ => 1, 40, new RandomStream(3, "hot"));
        var result = Oscillator.Measure(new TrappedCondensate(new TestTaskContext()), samples);
        Assert.That(result.Warnings, Has.One.Contains("too short"));
        Assert.That(result.Find("f_c_high").Estimate.Value, Is.GreaterThan(2.0 / 64));
    }
}
