namespace CField.Testing;

/// <summary>Checks a fitter on a curve with planted parameters, and on curves that nothing fits.</summary>
public abstract class FitterFixture : PluginFixture<IFitter>
{
    /// <summary>What the fit should find in <see cref="Law"/>, by the parameter's name.</summary>
    protected abstract IReadOnlyDictionary<string, double> Planted { get; }

    /// <summary>Where the curve is given: by default from 0.5 to 50.</summary>
    protected virtual IReadOnlyList<double> Positions => [.. Enumerable.Range(1, 100).Select(i => i / 2.0)];

    /// <summary>The gas behind the curve: by default <see cref="TestSamples.Gas"/> in a 100 µm box.</summary>
    protected virtual Gas Gas => TestSamples.Gas with { Box = Box.Square(100) };

    /// <summary>The relative error allowed in a parameter.</summary>
    protected virtual double Tolerance => 1e-4;

    /// <summary>It finds the planted parameters in a curve without noise.</summary>
    [Test]
    public void Recovers_the_planted_parameters()
    {
        var fitter = Create();
        var fit = fitter.Fit(Tabulate(Law));
        Assert.That(fit.Failure, Is.Null);
        Assert.That(fit.Values, Has.Length.EqualTo(fitter.Parameters.Count), "One value for each of Parameters");
        var found = fitter.Parameters.Zip(fit.Values).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        Assert.That(Planted.Keys, Is.Not.Empty.And.SubsetOf(found.Keys));
        foreach (var (name, value) in Planted)
        {
            Assert.That(found[name], Is.EqualTo(value).Within(Tolerance * (value == 0 ? 1 : Math.Abs(value))), name);
        }
    }

    /// <summary>
    /// The host fits every jackknife replica with one instance and one array of positions, so a fit may change neither.
    /// </summary>
    [Test]
    public void Leaves_no_trace_of_a_fit()
    {
        var used = Create();
        var other = Tabulate(x => Law(1.05 * x));
        var before = Snapshot.Of(other);
        _ = used.Fit(other);
        Assert.That(Snapshot.Of(other), Is.EqualTo(before), "Copy an array before changing it.");
        Assert.That(
            used.Fit(Tabulate(Law)).Values,
            Is.EqualTo(Create().Fit(Tabulate(Law)).Values),
            "Keep no state between fits."
        );
    }

    /// <summary>
    /// One point, zeros, a negative curve or noise give <see cref="Fit.None"/> or numbers, never an exception.
    /// </summary>
    [Test]
    public void Does_not_throw_on_hopeless_data()
    {
        var random = new RandomStream(1, "noise");
        var middle = Positions[Positions.Count / 2];
        Curve[] hopeless =
        [
            new([middle], [Law(middle)], [double.NaN], Gas),
            Tabulate(_ => 0),
            Tabulate(x => -Law(x)),
            Tabulate(_ => random.NextDouble() - 0.5),
        ];
        foreach (var curve in hopeless)
        {
            Assert.That(
                () => Create().Fit(curve),
                Throws.Nothing,
                "Return Fit.None(reason): a fit that does not hold is a result."
            );
        }
    }

    /// <summary>The curve with the planted parameters.</summary>
    protected abstract double Law(double x);

    private Curve Tabulate(Func<double, double> law) =>
        new([.. Positions], [.. Positions.Select(law)], [.. Positions.Select(_ => 1e-3)], Gas);
}
