using System.Globalization;

namespace CField;

/// <summary>
/// A number with its block-jackknife replicas. Arithmetic on estimates, and
/// <see cref="Derive(IReadOnlyList{Estimate}, Func{double[], double})"/>,
/// repeat the calculation on every replica, so errors stay right for quantities that share samples.
/// </summary>
public sealed class Estimate
{
    private double? error;

    internal Estimate(
        double value,
        IReadOnlyDictionary<string, double[]> shifts,
        double effectiveSamples,
        string? reason = null
    )
    {
        Value = value;
        Shifts = shifts is Dictionary<string, double[]> { Count: 1 } one ? new OneSource(one.First()) : shifts;
        EffectiveSamples = effectiveSamples;
        Reason = reason;
    }

    /// <summary>The central value; NaN for "no value".</summary>
    public double Value { get; }

    /// <summary>Whether there is a value.</summary>
    public bool HasValue => double.IsFinite(Value);

    /// <summary>Why there is no value.</summary>
    public string? Reason { get; }

    /// <summary>Whether the number is given rather than measured.</summary>
    public bool IsExact => HasValue && Shifts.Count == 0;

    /// <summary>The standard error, allowing for autocorrelation; 0 if exact, NaN if the samples cannot tell.</summary>
    public double Error => error ??= HasValue ? Math.Sqrt(SampleOrigins.Variance(Shifts)) : double.NaN;

    /// <summary>
    /// The number of independent samples that a mean is worth; for a derived estimate, the least among its inputs.
    /// </summary>
    public double EffectiveSamples { get; }

    /// <summary>For each independent set of samples, replica − value with each block left out in turn.</summary>
    internal IReadOnlyDictionary<string, double[]> Shifts { get; }

    private static Dictionary<string, double[]> NoShifts { get; } = [];

    /// <summary>A number without error.</summary>
    public static implicit operator Estimate(double value) => Exact(value);

    /// <summary>The sum.</summary>
    public static Estimate operator +(Estimate a, Estimate b) => Derive([a, b], x => x[0] + x[1]);

    /// <summary>The difference.</summary>
    public static Estimate operator -(Estimate a, Estimate b) => Derive([a, b], x => x[0] - x[1]);

    /// <summary>The product.</summary>
    public static Estimate operator *(Estimate a, Estimate b) => Derive([a, b], x => x[0] * x[1]);

    /// <summary>The quotient.</summary>
    public static Estimate operator /(Estimate a, Estimate b) => Derive([a, b], x => x[0] / x[1]);

    /// <summary>A number without error.</summary>
    public static Estimate Exact(double value) => new(value, NoShifts, double.PositiveInfinity);

    /// <summary>A number measured elsewhere. Its replicas lie one error to either side.</summary>
    /// <param name="value">The number.</param>
    /// <param name="error">Its standard error.</param>
    /// <param name="source">Names this one measurement. Numbers with different names are independent.</param>
    public static Estimate Given(double value, double error, string source) =>
        new(
            value,
            new Dictionary<string, double[]> { [SampleOrigins.Independent + source] = [error, -error] },
            double.PositiveInfinity
        );

    /// <summary>"No value", with its reason.</summary>
    public static Estimate None(string reason) => new(double.NaN, NoShifts, 0, reason);

    /// <summary>
    /// The mean of a series. Series with the same <paramref name="source"/> count as measured on the same samples.
    /// </summary>
    public static Estimate Mean(IReadOnlyList<double> series, string source)
    {
        var blocks = Blocks
            .Of(series.Count)
            .Select(range => RunningSums.Of(series.Skip(range.First).Take(range.Count)))
            .ToList();
        return blocks.Count == 0 ? None("there are no samples") : RunningSums.Mean(blocks, 0, source);
    }

    /// <summary>
    /// The mean of independent runs, with the plain standard error s/√n. NaN is left out;
    /// <paramref name="source"/> is as for <see cref="Mean"/>.
    /// </summary>
    public static Estimate MeanOfIndependent(IReadOnlyList<double> runs, string source)
    {
        var count = runs.Count(double.IsFinite);
        if (count == 0)
        {
            return None("no run gave a value");
        }

        var mean = runs.Where(double.IsFinite).Average();
        var scale = Math.Sqrt(runs.Count / (runs.Count - 1.0) / count / (count - 1));
        double[] shifts = [.. runs.Select(run => double.IsFinite(run) ? (mean - run) * scale : 0)];
        return new(mean, new Dictionary<string, double[]> { [SampleOrigins.Independent + source] = shifts }, count);
    }

    /// <summary>A function of several estimates.</summary>
    public static Estimate Derive(IReadOnlyList<Estimate> inputs, Func<double[], double> function) =>
        DeriveMany(inputs, x => [function(x)])[0];

    /// <summary>
    /// Several functions of several estimates, such as a fit's parameters. Inputs without a value arrive as NaN.
    /// </summary>
    public static Estimate[] DeriveMany(IReadOnlyList<Estimate> inputs, Func<double[], double[]> function)
    {
        var centre = function([.. inputs.Select(input => input.Value)]);
        var shifts = Array.ConvertAll(centre, _ => new Dictionary<string, double[]>());
        foreach (var (source, example) in inputs.SelectMany(input => input.Shifts).DistinctBy(pair => pair.Key))
        {
            var moved = inputs.Select(input => input.Shifts.GetValueOrDefault(source)).ToArray();
            var outputs = Array.ConvertAll(shifts, shift => shift[source] = new double[example.Length]);
            for (var block = 0; block < example.Length; block++)
            {
                var replica = new double[inputs.Count];
                for (var i = 0; i < replica.Length; i++)
                {
                    replica[i] = inputs[i].Value + (moved[i]?[block] ?? 0);
                }

                var result = function(replica);
                for (var i = 0; i < centre.Length; i++)
                {
                    outputs[i][block] = result[i] - centre[i];
                }
            }
        }

        var effective = inputs
            .Where(input => input.HasValue)
            .Select(input => input.EffectiveSamples)
            .DefaultIfEmpty(0)
            .Min();
        var reason = inputs.FirstOrDefault(input => input.Reason is not null)?.Reason ?? "the result is not finite";
        return
        [
            .. centre.Select(
                (value, i) => double.IsFinite(value) ? new Estimate(value, shifts[i], effective) : None(reason)
            ),
        ];
    }

    /// <summary>A function of this estimate.</summary>
    public Estimate Map(Func<double, double> function) => Derive([this], x => function(x[0]));

    /// <summary>The value and its error, or the reason that there is none.</summary>
    public override string ToString() =>
        !HasValue ? $"no value ({Reason})"
        : IsExact ? Value.ToString("G6", CultureInfo.InvariantCulture)
        : double.IsNaN(Error) ? string.Create(CultureInfo.InvariantCulture, $"{Value:G6} (error unknown)")
        : string.Create(CultureInfo.InvariantCulture, $"{Value:G6} ± {Error:G2}");
}
