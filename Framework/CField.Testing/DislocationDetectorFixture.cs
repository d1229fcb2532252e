namespace CField.Testing;

/// <summary>Checks a dislocation detector on fringes with one sharp step, and on smooth ones.</summary>
public abstract class DislocationDetectorFixture : PluginFixture<IDislocationDetector>
{
    /// <summary>It finds a step of nearly π once, to within 2 µm.</summary>
    [Test]
    public void Finds_a_planted_step() =>
        Assert.That(Create().Find(Profile(x => x < 30 ? 0 : 3)), Has.Exactly(1).Items.And.All.EqualTo(30).Within(2));

    /// <summary>It does not take a phase that wraps from π to −π for a step.</summary>
    [Test]
    public void Finds_nothing_in_a_gentle_slope() =>
        Assert.That(Create().Find(Profile(x => Math.IEEERemainder(0.1 * x, 2 * Math.PI))), Is.Empty);

    private static FringeProfile Profile(Func<double, double> phase) =>
        new(
            1,
            [.. Enumerable.Repeat(0.6, 80)],
            [.. Enumerable.Range(0, 80).Select(column => phase(column))],
            9,
            64,
            18
        );
}
