using CField.Fitters;
using CField.Observables;
using MathNet.Numerics;

namespace CField.Tests.Observables;

internal sealed class CorrelationTests
{
    [Test]
    public void A_plane_wave_gives_a_Bessel_function_out_to_half_the_short_side()
    {
        var basis = ModeBasis.Circle(new(60, 40), 3);
        var result = new FirstOrderCorrelation(new()).Measure(new Gas(basis.Box), Ensembles.Waves(basis, (20, -11, 7)));
        var k = 2 * Math.PI * double.Hypot(20 / 60.0, 11 / 40.0);
        Assert.That(result.Numbers("r")[^1], Is.EqualTo(20));
        Assert.That(
            result.Numbers("g1"),
            Is.EqualTo(result.Numbers("r").Select(r => SpecialFunctions.BesselJ(0, k * r))).Within(2e-6)
        );
    }

    [Test]
    public void A_grid_gives_the_average_over_angles_of_the_field_times_its_shifted_self()
    {
        var result = new FirstOrderCorrelation(new()).Measure(new Gas(Box.Square(50)), Reference.Grid());
        var field = Reference.Modes();
        foreach (var row in new[] { 0, 9, 150, 700 })
        {
            var r = result.Numbers("r")[row];
            var direct = Enumerable
                .Range(0, 128)
                .Select(i => Math.SinCos(Math.PI * i / 128))
                .Average(angle =>
                    field
                        .Amplitudes.Select(
                            (c, i) =>
                                c.Squared()
                                * Math.Cos(r * (field.Basis.Kx[i] * angle.Cos + field.Basis.Ky[i] * angle.Sin))
                        )
                        .Sum()
                );
            Assert.That(result.Numbers("g1")[row], Is.EqualTo(direct / field.Norm()).Within(1e-6));
        }
    }

    [Test]
    public void The_I_region_is_added_and_normalised_with_the_total_density()
    {
        var gas = new Gas(Box.Square(10))
        {
            Temperature = 30,
            ChemicalPotential = 5,
            CFieldDensity = 9,
            Coupling = 0.15,
            Cutoff = 2,
        };
        var source = Ensembles.Source(gas) with { Methods = [new GaussianCloud()] };
        var result = new FirstOrderCorrelation(new()).Measure(
            source,
            Ensembles.Waves(ModeBasis.Circle(gas.Box, 2), (0, 0, 30))
        );
        Assert.That(result.Numbers("g1_C"), Is.All.EqualTo(0.75).Within(1e-12));
        Assert.That(
            result.Numbers("g1_I"),
            Is.EqualTo(result.Numbers("r").Select(r => 0.25 * Math.Exp(-r * r))).Within(1e-12)
        );
        Assert.That(result.Numbers("g1"), Is.EqualTo(result.Numbers("g1_I").Select(part => part + 0.75)).Within(1e-12));
    }

    [Test]
    public void The_radial_grid_gives_the_exponent_of_forty_evenly_spaced_radii()
    {
        // Occupations that fall as 1/k^1.8 give roughly r^−0.2, with all of the cutoff's ringing.
        var basis = ModeBasis.Circle(Box.Square(50), 3.05);
        var gas = new Gas(basis.Box) { Temperature = 34.76 };
        var field = new ModeField(
            basis,
            Array.ConvertAll(basis.Energies.ToArray(), energy => (Complex)Math.Pow(energy > 0 ? energy : 1.5e-4, -0.45))
        );
        var result = new FirstOrderCorrelation(new()).Measure(gas, field);
        var radii = Generate.LinearSpaced(40, 10 * gas.ThermalWavelength.Value, 40 * gas.ThermalWavelength.Value);
        var direct = Array.ConvertAll(radii, r =>
            field
                .Amplitudes.Select(
                    (c, i) => c.Squared() * SpecialFunctions.BesselJ(0, r * Math.Sqrt(2 * basis.Energies[i]))
                )
                .Sum()
        );

        double Alpha(double[] x, double[] y) => new PowerLaw(new()).Fit(new(x, y, new double[x.Length], gas)).Values[0];
        Assert.That(
            Alpha(result.Numbers("r"), result.Numbers("g1")),
            Is.EqualTo(Alpha(radii, direct)).Within(1).Percent
        );
    }

    [Test]
    public void Occupations_follow_equipartition_in_a_rectangular_box()
    {
        var basis = ModeBasis.Circle(new(30, 12), 3);
        var random = new RandomStream(1, "occupation");
        var result = new Occupation().Measure(
            new Gas(basis.Box),
            Enumerable.Range(0, 600).Select(_ => Ensembles.Gaussian(basis, energy => 40 / (energy + 4), random))
        );
        Assert.That(result.Numbers("k")[0], Is.Zero);
        foreach (var (k, occupation) in result.Numbers("k").Zip(result.Tables[0].Find("n_k").Cells))
        {
            Ensembles.AssertAgrees(occupation, 40 / (k * k / 2 + 4), 0.6);
        }

        Ensembles.AssertAgrees(result.Number("n_at_cutoff"), 40 / (4.5 + 4), 0.08);
    }

    [TestCase(0.5, 2)]
    [TestCase(0.7, 1)]
    public void With_too_few_shells_near_the_cutoff_the_outermost_stands_for_it(double cutoff, double amplitude)
    {
        var basis = ModeBasis.Circle(Box.Square(10), cutoff);
        var field = new ModeField(
            basis,
            Array.ConvertAll(basis.Energies.ToArray(), energy => energy > 0 ? Complex.One : 2)
        );
        Assert.That(
            new Occupation().Measure(new Gas(basis.Box), field).Number("n_at_cutoff").Value,
            Is.EqualTo(amplitude * amplitude)
        );
    }

    [Test]
    public void A_grid_without_a_cutoff_has_occupations_but_none_at_the_cutoff()
    {
        var result = new Occupation().Measure(new Gas(Box.Square(50)), Reference.Grid());
        Assert.That(
            result.Numbers("n_k")[0],
            Is.EqualTo(Reference.Exact.GetProperty("field.h5").GetProperty("N_0").GetDouble()).Within(1e-7)
        );
        Assert.That(result.Find("n_at_cutoff"), Is.Null);
    }

    private sealed class GaussianCloud : IIRegionModel
    {
        public double Density(CFieldState state) => state.Density / 3;

        public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) =>
            [.. distances.Select(r => Density(state) * Math.Exp(-r * r))];
    }

    [Test]
    public void The_Bessel_function_is_that_of_MathNet()
    {
        for (var x = 0.0; x < 40; x += 0.0625)
        {
            var expected = MathNet.Numerics.SpecialFunctions.BesselJ(0, x);
            Assert.That(RadialTransform.BesselJ0(x), Is.EqualTo(expected).Within(x < 12 ? 1e-12 : 2e-8), $"at {x}");
        }
    }
}
