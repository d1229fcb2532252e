using CField.Tests.Vortices;
using CField.Vortices;

namespace CField.Tests.Trapped;

internal sealed class TrappedVortexTests
{
    private const int Points = 128;
    private const double Side = 32;

    private static readonly Box Box = Box.Square(Side);

    // From the middle of a cloud of radius 8 µm.
    private static readonly Vortex[] Seven =
    [
        new(0.1, 0.1, 1),
        .. Enumerable.Range(0, 6).Select(i => new Vortex(3.1 * Math.Cos(i + 0.1), 3.1 * Math.Sin(i + 0.1), 1)),
    ];

    [Test]
    public void Noise_round_a_users_cloud_is_masked([Values(12, 6, 3, 1.5)] double cutoff, [Values] bool absorbed)
    {
        var field = InNoise(Cloud(Seven), cutoff, strength: 0.05);
        for (var i = 0; absorbed && i < field.Values.Length; i++)
        {
            var fromEdge = Math.Min(Math.Min(i % Points, i / Points), Points - 1 - Math.Max(i % Points, i / Points));
            field.Values[i] *= Math.Min(1, fromEdge / 6.0);
        }

        var result = Planted.Run(new VortexCount(new()), Planted.Sample(field, periodic: false));
        Assert.That(result.Find("N_v").Estimate.Value, Is.EqualTo(7));
        Assert.That(result.Warnings, Is.Empty);
    }

    [Test]
    public void Noise_too_strong_to_mask_draws_a_warning()
    {
        var sample = Planted.Sample(InNoise(Cloud(Seven), cutoff: 6, strength: 0.15), periodic: false);
        Assert.That(Planted.Run(new VortexCount(new()), sample).Warnings, Has.One.Contains("threshold"));
    }

    [Test]
    public void The_smooth_tail_of_a_turning_cloud_is_no_noise()
    {
        // The tail is below a fiftieth of the typical density at the frame, and its phase winds seven times.
        var cores = Planted.Cores(0.4, [.. Seven, new(11, 0.1, 1)]);
        var field = Planted.Field(Box, Points, Points, (x, y) =>
            cores(x - 16, y - 16) * Math.Exp(-(Math.Pow(x - 16, 2) + Math.Pow(y - 16, 2)) / 60)
        );
        Assert.That(Planted.Sample(field, periodic: false).Vortices(), Has.Count.EqualTo(8));
    }

    [Test]
    public void In_a_potential_only_the_clouds_vortices_count_and_from_the_middle()
    {
        var sample = Simulated(InNoise(Cloud(Seven), cutoff: 6, strength: 0.05), temperature: 0);
        var result = Planted.Run(new VortexCount(new() { List = true }), sample);
        var (x, y) = (result.Tables[0].Find("x").Values(), result.Tables[0].Find("y").Values());
        Planted.AssertFound([.. x.Zip(y, (a, b) => new Vortex(a, b, 1))], 0.1, Seven);
        Assert.That(result.Pictures[0].Markers.Select(marker => marker.X), Is.EqualTo(x));
        Assert.That(result.Pictures[0].Left, Is.EqualTo(-16));
        Assert.That(sample.Vortices(), Has.Count.EqualTo(7));
        Assert.That(sample.Vortices(threshold: 0), Has.Count.GreaterThan(500));
    }

    [Test]
    public void The_region_ends_where_the_gas_is_no_longer_degenerate([Values] bool inEquilibrium)
    {
        // n = 40·(1 − r²/64) falls to 4/λ² = 20 at r² = 32.
        var field = Cloud().Map(psi => psi * Math.Sqrt(40));
        var sample = Simulated(field, temperature: 10 * Math.PI, inEquilibrium);
        Assert.That(sample.Region().Area, Is.EqualTo(32 * Math.PI).Within(inEquilibrium ? 2 : 10).Percent);
    }

    [Test]
    public void The_vortex_density_is_the_count_in_a_ring_over_its_area()
    {
        var sample = Simulated(Cloud(Seven), temperature: 0);
        var table = Planted.Run(new VortexProfile(new() { Width = 0.5 }), sample).Tables[0];
        double[] expected = [1 / (4 * Math.PI), 6 / (12 * Math.PI), 0, 0];
        Assert.That(table.Find("n_v").Values(), Is.EqualTo(expected).Within(1e-9));
        Assert.That(table.Find("n_u").Values(), Is.EqualTo(expected).Within(1e-9));
    }

    [Test]
    public void Uncorrelated_vortices_in_a_ring_have_no_pair_correlation()
    {
        // Noise in an annulus, inside a uniform condensate. Vortices 2 µm apart know nothing of each other.
        var random = new RandomStream(4, "annulus");
        var gas = Simulated(Cloud().Map(_ => Complex.One), temperature: 0, inEquilibrium: true).Gas;
        Sample Draw(int index)
        {
            var noise = Noise(cutoff: 5, random);
            var field = Planted.Field(Box, Points, Points, (x, y) =>
                Math.Abs(double.Hypot(x - 16, y - 16) - 9) < 2.5 ? noise[(int)(4 * y), (int)(4 * x)] : 1
            );
            return new(gas, index) { Grid = field };
        }

        var result = Planted.Run(new VortexPairs(new() { Bin = 1 }), [.. Enumerable.Range(0, 24).Select(Draw)]);
        Assert.That(result.Tables[0].Find("g2").Values()[2..], Is.All.EqualTo(1).Within(0.05));
    }

    [Test]
    public void The_pair_distribution_does_not_depend_on_a_refinement_of_one()
    {
        var sample = new Sample(new(Box.Square(50)), 0) { Modes = Reference.Modes() };
        double[] G2(int? refine) =>
            Planted.Run(new VortexPairs(new() { Refine = refine }), sample).Tables[0].Columns[1].Values();
        Assert.That(G2(1), Is.EqualTo(G2(null)));
    }

    [Test]
    public void A_lattice_is_searched_on_its_own_sites_or_between_them([Values(1, null)] int? refine)
    {
        var field = Planted.Field(Box, 24, 16, Planted.Lattice(Box, 3.3, 5.1));
        var sample = new Sample(new(Box) { Lattice = new(24, 16) }, 0)
        {
            Modes = field.ToModes(ModeBasis.Lattice(Box, 24, 16)),
        };
        var found = sample.Vortices(refine);
        Assert.That(found.Dx, Is.EqualTo(Side / 24 / (refine ?? 4)));
        Planted.AssertFound(found, 0.03, new(3.3, 5.1, 1), new(19.3, 5.1, -1), new(3.3, 21.1, -1), new(19.3, 21.1, 1));
    }

    private static Grid<Complex> Cloud(params Vortex[] vortices)
    {
        var cores = Planted.Cores(0.45, vortices);
        return Planted.Field(Box, Points, Points, (x, y) =>
            cores(x - 16, y - 16) * Math.Sqrt(Math.Max(0, 1 - (Math.Pow(x - 16, 2) + Math.Pow(y - 16, 2)) / 64))
        );
    }

    // Of mean density 1.
    private static Grid<Complex> Noise(double cutoff, Random random)
    {
        var basis = ModeBasis.Circle(Box, cutoff);
        var scale = Math.Sqrt(Box.Area / basis.Count / 2);
        Complex[] amplitudes = [.. Enumerable.Range(0, basis.Count).Select(_ => scale * random.NextGaussianPair())];
        return new ModeField(basis, amplitudes).ToGrid(Points, Points);
    }

    private static Grid<Complex> InNoise(Grid<Complex> field, double cutoff, double strength)
    {
        var noise = Noise(cutoff, new RandomStream(1, "noise"));
        return field with { Values = [.. field.Values.Zip(noise.Values, (psi, extra) => psi + strength * extra)] };
    }

    private static Sample Simulated(Grid<Complex> field, double temperature, bool inEquilibrium = false)
    {
        var density = field.Map(psi => psi.Magnitude * psi.Magnitude);
        var gas = new Gas(Box)
        {
            Coupling = 5 / density.Values.Max(),
            Temperature = temperature,
            Stationary = inEquilibrium,
            Cloud = new(density.Map(_ => 0.0)) { CFieldDensity = density },
        };
        return new(gas, 0) { Modes = field.ToModes(ModeBasis.Lattice(Box, Points, Points)) };
    }
}
