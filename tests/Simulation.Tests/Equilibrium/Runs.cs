using CField.Integrators;
using CField.IRegion;
using CField.Simulations;

namespace CField.Tests.Equilibrium;

/// <summary>A finished simulation.</summary>
internal sealed record Run(StepResult Result, Averages Log, List<Sample> Samples)
{
    public Estimate this[string name] => Result.Find(name)?.Estimate ?? Log[name];

    public Estimate CondensateFraction => Log["N_0"] / this["N"];

    public StepResult Measure(IObservable observable) =>
        observable.Summarize(Averages.Of(Samples, observable.Measure), new("gas", Result));
}

/// <summary>Builds plugins with their default options, and runs simulations as the host does.</summary>
internal static class Runs
{
    public static HybridMonteCarlo Hmc(Precision precision = Precision.Double, double length = 0.5) =>
        new(new() { Precision = precision, Length = length }, new TestTaskContext());

    public static HybridMonteCarlo Tuner() => Hmc(Precision.Single, 0.25);

    public static StochasticPgpe Spgpe(double gamma) => new(new() { Gamma = gamma }, new TestTaskContext());

    public static Pgpe Pgpe() => new(new(), new TestTaskContext());

    // The observables are internal to their own assembly.
    public static IObservable Rugh() =>
        (IObservable)
            Activator.CreateInstance(Type.GetType("CField.Observables.RughThermometer, CField.Observables", true));

    public static EquilibriumTarget Target(double box, double nanokelvin, double coupling = 0.15) =>
        new(
            Box.Square(box),
            40,
            coupling,
            nanokelvin / Units.Rubidium87.Nanokelvin,
            new HartreeFock(),
            Units.Rubidium87
        );

    public static EquilibriumSimulation.Options Gas(
        double box,
        double nanokelvin,
        double? cutoff = null,
        ulong seed = 1
    ) =>
        new()
        {
            Box = Box.Square(box),
            Temperature = nanokelvin,
            Cutoff = cutoff,
            CutoffRule = new OccupationCutoff(new() { Sampler = Tuner() }),
            IRegion = new HartreeFock(),
            Integrator = Hmc(),
            Start = new MonteCarloStart(new() { Sampler = Tuner() }, new TestTaskContext(seed)),
        };

    public static EquilibriumSimulation Build(this EquilibriumSimulation.Options options, ulong seed = 1) =>
        new(options, new TestTaskContext(seed));

    public static Run Finish(
        this ISimulation simulation,
        ChainState state = null,
        Action<ChainState> checkpoint = null,
        params StepInput[] inputs
    )
    {
        state ??= new();
        simulation.Prepare(state, inputs, () => checkpoint?.Invoke(state));
        var prepared = state.Copy();
        List<(ModeField Field, double Time, IReadOnlyDictionary<string, double> Numbers)> made = [];
        for (var index = 0; index < simulation.Samples; index++)
        {
            var numbers = simulation.Next(state, index, () => { });
            made.Add((state.Field.Copy(), state.Time, numbers));
        }

        var log = LogOf([.. made.Select(sample => sample.Numbers)]);
        var result = simulation.Describe(prepared, log, inputs);
        (simulation as IDisposable)?.Dispose();
        return new(
            result,
            log,
            [.. made.Select((sample, i) => new Sample(result.Gas, i) { Modes = sample.Field, Time = sample.Time })]
        );
    }

    public static Averages LogOf(IReadOnlyList<IReadOnlyDictionary<string, double>> rows) =>
        Averages.Of([.. rows.Select((_, i) => new Sample(new(Box.Square(1)), i))], (sample, into) =>
        {
            foreach (var (name, value) in rows[sample.Index])
            {
                into.Add(name, value);
            }
        });

    /// <summary>What a checkpoint gives back: equal numbers in new objects.</summary>
    public static ChainState Copy(this ChainState state)
    {
        var copy = new ChainState { Time = state.Time };
        if (state.Field is { Basis: var basis } field)
        {
            var same = basis.Sites is { } sites
                ? ModeBasis.Lattice(basis.Box, sites.Columns, sites.Rows)
                : ModeBasis.Circle(basis.Box, basis.Cutoff.Value);
            copy.Field = new(same, [.. field.Amplitudes]);
        }

        foreach (var (name, values) in state.Memory)
        {
            copy.Memory[name] = [.. values];
        }

        return copy;
    }

    /// <summary>
    /// Asserts that two independent estimates differ by less than 3.5 standard errors, and that their combined error
    /// is at most <paramref name="largestError"/>: by default 5% of the expected value.
    /// </summary>
    public static void AssertAgree(Estimate actual, Estimate expected, string what, double? largestError = null)
    {
        TestContext.Out.WriteLine($"{what}: {actual} against {expected}");
        var error = double.Hypot(actual.Error, expected.Error);
        var cap = largestError ?? 0.05 * Math.Abs(expected.Value);
        Assert.That(error, Is.InRange(0, cap), $"{what}: the error is too large for agreement to mean anything");
        Assert.That(actual.Value, Is.EqualTo(expected.Value).Within(3.5 * error), what);
    }

    /// <summary>
    /// Asserts that a warm-up ends in the same field from some checkpoints along it as it does without a stop.
    /// </summary>
    public static void AssertResumes(Func<ISimulation> build, int restarts, params StepInput[] inputs)
    {
        List<ChainState> saved = [];
        var expected = build().Finish(null, state => saved.Add(state.Copy()), inputs).Samples[^1].Modes.Amplitudes;
        var firstOfEachKind = saved.DistinctBy(state => string.Join(' ', state.Memory.Keys));
        foreach (
            var state in firstOfEachKind.Union(
                Enumerable.Range(1, restarts).Select(i => saved[i * (saved.Count - 1) / restarts])
            )
        )
        {
            Assert.That(
                build().Finish(state, null, inputs).Samples[^1].Modes.Amplitudes,
                Is.EqualTo(expected),
                $"checkpoint {saved.IndexOf(state)}"
            );
        }
    }
}
