namespace CField.Tests.Extension;

internal sealed class EnergyUnitTests : ExperimentFixture
{
    [Test]
    public void An_energy_may_be_a_frequency()
    {
        var result = Run(""" "gas": { "use": "ground-state", "box": "4 um", "chemicalPotential": "0.5 kHz" } """);
        Assert.That(result.Value("mu").Value, Is.EqualTo(23.99622).Within(1e-5));
    }
}
