namespace CField.Tests.Trapped;

/// <summary>
/// Fields made of an oscillator's states, whose averages are known exactly, in a box that is not square.
/// </summary>
internal static class Oscillator
{
    public const int Columns = 40;
    public const int Rows = 32;

    public static Box Box { get; } = new(20, 16);

    /// <summary>A trap with ω = 1, so that the oscillator length is 1 µm.</summary>
    public static Gas Gas { get; } =
        new(Box) { Stationary = true, Cloud = new(Tabulate((x, y) => (x * x + y * y) / 2)) };

    private static ModeBasis Basis { get; } = ModeBasis.Lattice(Box, Columns, Rows);

    /// <summary>A function of the position from the middle of the box.</summary>
    public static Grid<T> Tabulate<T>(Func<double, double, T> function) =>
        new(
            Box,
            Columns,
            Rows,
            [
                .. from row in Enumerable.Range(0, Rows)
                from column in Enumerable.Range(0, Columns)
                select function(column * 0.5 - 10, row * 0.5 - 8),
            ]
        );

    /// <summary>The normalised state with n quanta along one axis.</summary>
    public static double State(int n, double x)
    {
        var (below, value) = (0.0, Math.Exp(-x * x / 2) / Math.Pow(Math.PI, 0.25));
        for (var i = 1; i <= n; i++)
        {
            (below, value) = (value, Math.Sqrt(2.0 / i) * x * value - Math.Sqrt((i - 1.0) / i) * below);
        }

        return value;
    }

    public static Sample Sample(Func<double, double, Complex> psi, Gas gas = null) =>
        new(gas ?? Gas, 0) { Modes = Tabulate(psi).ToModes(Basis) };

    /// <summary>
    /// Independent Gaussian amplitudes in the states up to 7 quanta a side, with given mean occupations.
    /// </summary>
    public static List<Sample> Thermal(Func<int, double> occupationOfLevel, int count, Random random)
    {
        var states = ThermalStates.Value;
        return [.. Enumerable.Range(0, count).Select(index => new Sample(Gas, index) { Modes = Draw() })];

        ModeField Draw()
        {
            var sum = new Complex[Basis.Count];
            foreach (var (level, amplitudes) in states)
            {
                var weight = Math.Sqrt(occupationOfLevel(level) / 2) * random.NextGaussianPair();
                for (var i = 0; i < sum.Length; i++)
                {
                    sum[i] += weight * amplitudes[i];
                }
            }

            return new(Basis, sum);
        }
    }

    public static StepResult Measure(IObservable observable, params IReadOnlyList<Sample> samples)
    {
        var source = new StepInput("gas", new() { Gas = samples[0].Gas }) { Samples = new SampleList(samples) };
        return observable.Summarize(Averages.Of(samples, observable.Measure), source);
    }

    private static Lazy<List<(int Level, Complex[] Amplitudes)>> ThermalStates { get; } =
        new(() =>
            [
                .. from n in Enumerable.Range(0, 8)
                from m in Enumerable.Range(0, 8)
                select (n + m, Sample((x, y) => State(n, x) * State(m, y)).Modes.Amplitudes),
            ]
        );
}
