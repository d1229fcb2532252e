namespace CField.Tests.Fitters;

/// <summary>Curves with known answers, and a stand-in for the host that fits them with errors.</summary>
internal static class Planted
{
    /// <summary>The paper's gas, at the temperature where λ = 0.4 µm.</summary>
    public static Gas Gas { get; } =
        new(Box.Square(100))
        {
            Temperature = 2 * Math.PI / 0.16,
            Coupling = 0.15,
            CFieldDensity = 30,
            IRegionDensity = 10,
        };

    public static Curve Curve(double[] x, Func<double, double> law, Gas gas = null) =>
        new(x, [.. x.Select(law)], new double[x.Length], gas ?? Gas);

    /// <summary>An estimate with just this value and error, independent of those from other sources.</summary>
    public static Estimate WithError(double value, double error, object source) =>
        Estimate.Mean([value - error, value + error], $"{source}");

    /// <summary>Independent noisy measurements of a law, one run for each x.</summary>
    public static Estimate[] Noisy(double[] x, Func<double, double> law, double error, Random random) =>
        [.. x.Select((position, i) => WithError(law(position) + error * random.NextGaussianPair().Real, error, i))];

    /// <summary>The fitter's first parameter, with the fit repeated on every replica.</summary>
    public static Estimate FitWithErrors(this IFitter fitter, double[] x, Estimate[] y)
    {
        var errors = Array.ConvertAll(y, point => point.Error);
        return Estimate.Derive(y, values =>
            fitter.Fit(new(x, values, errors, Gas)) is { Failure: null } fit ? fit.Values[0] : double.NaN
        );
    }

    /// <summary>
    /// Asserts that the root-mean-square stated error is the root-mean-square miss, within three times the noise of
    /// that comparison, and that it is small enough for the fit to be of use.
    /// </summary>
    public static void AssertHonestErrors(double truth, double largestError, int trials, Func<Random, Estimate> measure)
    {
        var results = Enumerable
            .Range(0, trials)
            .Select(trial => measure(new RandomStream(1, "planted", trial)))
            .ToList();
        double stated = Math.Sqrt(results.Average(result => result.Error * result.Error)),
            miss = Math.Sqrt(results.Average(result => Math.Pow(result.Value - truth, 2)));
        TestContext.Out.WriteLine(
            FormattableString.Invariant(
                $"stated {stated:G3}, true {miss:G3}, bias {results.Average(result => result.Value) - truth:G2}"
            )
        );
        Assert.That(stated, Is.LessThan(largestError));
        Assert.That(stated / miss, Is.EqualTo(1).Within(3 / Math.Sqrt(2 * trials)));
    }
}
