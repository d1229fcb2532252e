namespace CField.Tests.Transforms;

[Category("Kernel")]
internal sealed class LatticeTermTests
{
    [TestCase(16, 16)]
    [TestCase(24, 40)]
    [TestCase(4, 8)]
    [TestCase(6, 10)]
    [TestCase(9, 15)]
    [TestCase(17, 38)]
    [TestCase(5, 1)]
    public void The_cubic_term_is_the_sum_over_sites(int columns, int rows)
    {
        var field = DirectSums.Noise(ModeBasis.Lattice(new(7, 5), columns, rows));
        var cubed = field.ToGrid(columns, rows).Map(psi => psi * FieldEnergy.Dot(psi, psi));
        var expected = cubed.ToModes(field.Basis).Amplitudes;
        foreach (var lanes in Lanes.Supported<double>())
        {
            Assert.That(
                DirectSums.RelativeError(CubicTermTests.Apply<double>(field, lanes), expected),
                Is.LessThan(1e-14)
            );
        }

        Assert.That(
            DirectSums.RelativeError(CubicTermTests.Apply<float>(field, Lanes.Widest<float>()), expected),
            Is.LessThan(2e-6)
        );
        using var energy = new FieldEnergy(field.Basis, 0.3);
        Assert.That(energy.Of(field.Amplitudes), Is.EqualTo(field.Energy(0.3)).Within(1e-11).Percent);
    }
}
