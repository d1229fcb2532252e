using CField.Observables;

namespace CField.Tests.Trapped;

/// <summary>Measurements in a trap add the I-region by the source's own model.</summary>
internal sealed class LocalIRegionTests
{
    private const double Temperature = 3;

    [Test]
    public void Without_an_I_region_the_momentum_distribution_is_the_fields()
    {
        var table = Measure(new MomentumDistribution(), new ScaledBose(0)).Tables[0];
        Assert.That(table.Find("n_of_k").Values(), Is.EqualTo(table.Find("n_C_of_k").Values()));
    }

    [Test]
    public void Without_an_I_region_a_pure_state_is_coherent()
    {
        var g1 = Measure(new CentralCorrelation(new()), new ScaledBose(0)).Tables[0].Find("g1").Values();
        Assert.That(g1[..12], Has.All.EqualTo(1).Within(1e-9));
    }

    [Test]
    public void Half_the_Bose_occupations_add_half_as_much()
    {
        // The Bose gas has closed forms, and any other model is summed over the modes.
        var bose = LocalIRegion.Of(Source(new ScaledBose(1)));
        var half = LocalIRegion.Of(Source(new ScaledBose(0.5)));

        double[] distances = [0.5, 1, 2];
        var correlation = bose.Correlation((10, 8), distances);
        Assert.That(Math.Abs(correlation[0]), Is.GreaterThan(0.01));
        Assert.That(half.Correlation((10, 8), distances), Is.EqualTo(correlation.Select(g => g / 2)).Within(1e-4));
    }

    private static StepInput Source(ILocalIRegionModel model)
    {
        var empty = Oscillator.Tabulate((_, _) => 0.0);
        var gas = Oscillator.Gas with
        {
            Temperature = Temperature,
            ChemicalPotential = -1,
            Coupling = 0,
            Lattice = new(Oscillator.Columns, Oscillator.Rows),
            Cloud = Oscillator.Gas.Cloud with { CFieldDensity = empty, IRegionDensity = empty },
        };
        return new("gas", new() { Gas = gas }) { Methods = [model] };
    }

    private static StepResult Measure(IObservable observable, ILocalIRegionModel model)
    {
        var source = Source(model);
        var sample = Oscillator.Sample((x, y) => 10 * Oscillator.State(0, x) * Oscillator.State(0, y), source.Gas);
        return observable.Summarize(Averages.Of([sample], observable.Measure), source);
    }

    private sealed class ScaledBose(double share) : ILocalIRegionModel
    {
        public double ExtraOccupation(double energyOverT, bool inCField) =>
            share * (1 / (Math.Exp(energyOverT) - 1) - (inCField ? 1 / energyOverT : 0));

        public double Density(CFieldState state) => throw new NotSupportedException();

        public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) =>
            throw new NotSupportedException();
    }
}
