using CField.Observables;

namespace CField.Tests.Observables;

internal sealed class CondensateTests
{
    private static readonly Gas Bare = new(Box.Square(50));

    [Test]
    public void A_bare_grid_gives_the_reference_fraction_and_no_ideal_gas()
    {
        var exact = Reference.Exact.GetProperty("field.h5");
        var result = new Condensate().Measure(Bare, Reference.Grid());
        Assert.That(
            result.Number("f_c").Value,
            Is.EqualTo(exact.GetProperty("N_0").GetDouble() / exact.GetProperty("N_C").GetDouble()).Within(1e-12)
        );
        Assert.That(result.Find("f_c_ideal"), Is.Null);
    }

    [Test]
    public void The_atoms_above_the_cutoff_count_and_bring_their_error()
    {
        var field = Ensembles.Waves(ModeBasis.Circle(Bare.Box, 1), (0, 0, 30), (1, 2, 10));
        var source = Ensembles.Source(Bare with { IRegionDensity = 0.4, Stationary = true });
        Assert.That(new Condensate().Measure(source, field, field).Number("f_c").Value, Is.EqualTo(0.45).Within(1e-12));

        source.Result.Add("N_I", Estimate.Mean([499, 501], "log"));
        var fraction = new Condensate().Measure(source, field, field).Number("f_c");
        Assert.That(fraction.Value, Is.EqualTo(0.6).Within(1e-12));
        Assert.That(fraction.Error, Is.EqualTo(0.6 / 1500).Within(0.1).Percent);
    }

    [Test]
    public void A_field_that_is_not_periodic_is_left_out() =>
        Assert.That(
            () => new Condensate().Measure(Bare with { Periodic = false }, Reference.Grid()),
            Throws.TypeOf<NotApplicableException>()
        );

    [TestCase(20, 12, 30, 0.01)]
    [TestCase(20, 12, 30, 50)]
    [TestCase(20, 12, 30, 1e5)]
    [TestCase(3, 3, 0.05, 100)]
    public void The_ideal_gas_agrees_with_a_sum_over_all_modes(
        double width,
        double height,
        double temperature,
        double condensed
    )
    {
        var box = new Box(width, height);
        var atoms = ModeBasis
            .Circle(box, Math.Sqrt(70 * temperature))
            .Energies.ToArray()
            .Sum(energy => 1 / ((1 + 1 / condensed) * Math.Exp(energy / temperature) - 1));
        Assert.That(
            IdealGas.CondensateFraction(box, temperature, atoms).Value,
            Is.EqualTo(condensed / atoms).Within(1e-5).Percent
        );
    }
}
