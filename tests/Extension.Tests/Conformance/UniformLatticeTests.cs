namespace CField.Tests.Extension;

/// <summary>A lattice gas has no cutoff, and no observable may stumble over that.</summary>
internal sealed class UniformLatticeTests
{
    // These need an image.
    private static readonly string[] Refusing = ["binder", "coherence", "spin-structure", "fringes"];

    /// <summary>Random fields that claim to be a uniform lattice gas in equilibrium.</summary>
    public static IReadOnlyList<Sample> Samples(int count, bool hasTime)
    {
        var basis = ModeBasis.Lattice(TestSamples.Gas.Box, 24, 18);
        var gas = TestSamples.Gas with { Cutoff = null, Lattice = basis.Sites, Stationary = true, HasTime = hasTime };
        Sample Make(int index) =>
            new(gas, index) { Modes = TestSamples.RandomField(basis, index), Time = hasTime ? index : null };

        return [.. Enumerable.Range(0, count).Select(Make)];
    }

    [Test]
    public void An_observable_gives_a_result_or_says_that_it_does_not_apply(
        [ValueSource(typeof(BuiltInPlugins), nameof(BuiltInPlugins.Observables))] string name,
        [Values] bool hasTime
    )
    {
        var observable = Product.Build<IObservable>(name);
        var samples = Samples(8, hasTime);
        var source = new StepInput("gas", new() { Gas = samples[0].Gas, SampleCount = samples.Count })
        {
            Methods = [Product.Build<IIRegionModel>("matched"), Product.Build<IIntegrator>("hmc")],
            Samples = new SampleList(samples),
        };
        StepResult Run() => observable.Summarize(Averages.Of(samples, observable.Measure), source);

        if (Refusing.Contains(name))
        {
            Assert.That(Run, Throws.TypeOf<NotApplicableException>());
            return;
        }

        var result = Run();
        var cells = result.Tables.SelectMany(table => table.Columns).SelectMany(column => column.Cells);
        var estimates = result.Values.Select(value => value.Estimate).Concat(cells);
        var numbers = estimates.Where(estimate => estimate.HasValue).Select(estimate => estimate.Value).ToList();
        Assert.That(numbers.Count + result.Pictures.Count, Is.Positive);
        Assert.That(numbers.Where(number => !double.IsFinite(number)), Is.Empty);
    }
}
