namespace CField.Tests.Observables;

/// <summary>Fields drawn exactly from known distributions, and a stand-in for the host that measures them.</summary>
internal static class Ensembles
{
    /// <summary>Independent Gaussian modes, whose mean occupation is a function of ε_k.</summary>
    public static ModeField Gaussian(ModeBasis basis, Func<double, double> occupation, Random random) =>
        new(
            basis,
            Array.ConvertAll(basis.Energies.ToArray(), energy =>
                Math.Sqrt(occupation(energy) / 2) * random.NextGaussianPair()
            )
        );

    /// <summary>A field with atoms in the given modes alone.</summary>
    public static ModeField Waves(ModeBasis basis, params (int X, int Y, Complex Amplitude)[] waves)
    {
        var amplitudes = new Complex[basis.Count];
        foreach (var (x, y, amplitude) in waves)
        {
            amplitudes[basis.IndexOf(x, y)] = amplitude;
        }

        return new(basis, amplitudes);
    }

    public static StepInput Source(Gas gas) => new("gas", new() { Gas = gas });

    public static StepResult Measure(
        this IObservable observable,
        StepInput source,
        params IEnumerable<ModeField> fields
    ) =>
        observable.Summarize(
            Averages.Of(
                [.. fields.Select((field, i) => new Sample(source.Gas, i) { Modes = field })],
                observable.Measure
            ),
            source
        );

    public static StepResult Measure(this IObservable observable, Gas gas, params IEnumerable<ModeField> fields) =>
        observable.Measure(Source(gas), fields);

    public static StepResult Measure(this IObservable observable, Gas gas, Grid<Complex> grid) =>
        observable.Summarize(Averages.Of([new Sample(gas, 0) { Grid = grid }], observable.Measure), Source(gas));

    public static Estimate Number(this StepResult result, string name) => result.Find(name).Estimate;

    public static double[] Numbers(this StepResult result, string column) => result.Tables[0].Find(column).Values();

    /// <summary>
    /// Asserts agreement within 3.5 stated errors, and that the error is small enough for that to mean something.
    /// </summary>
    public static void AssertAgrees(Estimate estimate, double expected, double largestError)
    {
        Assert.That(estimate.Error, Is.GreaterThan(0).And.LessThan(largestError), estimate.ToString());
        Assert.That(estimate.Value, Is.EqualTo(expected).Within(3.5 * estimate.Error), estimate.ToString());
    }
}
