using CField.Integrators;

namespace CField.Benchmarks;

/// <summary>
/// What a potential adds to each evaluation, at equal steps in double precision. Time runs on from one timing to the
/// next, and all are added up, so a moving potential is charged for every time that it is sampled.
/// </summary>
internal sealed class PotentialBenchmark : IBenchmark
{
    private const int Rounds = 60;

    private static readonly (string Name, IPotential Part)[] Cases =
    [
        ("a trap", new Bowl(20)),
        ("a moving beam", new SeparableBeam()),
        ("a moving beam as a general formula", new Beam()),
    ];

    public string Name => "potentials";

    public IEnumerable<Row> Run()
    {
        foreach (var side in new[] { 50, 100 })
        {
            foreach (var row in Compare($"A stage of `pgpe`, {side} µm", ThermalFields.InBox(side), RungeKutta))
            {
                yield return row;
            }
        }

        foreach (var sites in new[] { 128, 256 })
        {
            foreach (var row in Compare($"A split step, {sites}²", ThermalFields.OnLattice(sites), Splitting))
            {
                yield return row;
            }
        }
    }

    private static IEnumerable<Row> Compare(string what, ModeField start, Func<Dynamics, ModeField, Stepping> plan)
    {
        var uniform = new Dynamics(start.Basis, Reference.Coupling);
        var problems = Cases.Select(entry => uniform with { Trap = new([entry.Part], uniform.Units) }).Append(uniform);
        var runs = problems.Select(problem => plan(problem, start)).ToList();
        var seconds = new double[runs.Count];

        // The first rounds are not counted, because code is still being compiled in them.
        for (var round = -Rounds / 3; round < Rounds; round++)
        {
            foreach (var (index, run) in runs.Index())
            {
                var taken = SideBySide.ProcessorSeconds(() => run.Advance(round + Rounds)) / run.Evaluations;
                seconds[index] += round < 0 ? 0 : taken / Rounds;
            }
        }

        runs.ForEach(run => run.Plan.Dispose());
        return Cases.Select(
            (entry, index) => Row.Surcharge($"{what}, with {entry.Name}", seconds[index], "uniform", seconds[^1])
        );
    }

    private static Stepping RungeKutta(Dynamics dynamics, ModeField start)
    {
        const double Step = 0.125;
        const int Steps = 16;
        var picture = new InteractionPicture<double>(
            dynamics,
            Tableaux.EighthOrder,
            accuracy: 1e-7,
            fieldInDouble: true
        );
        picture.Load(start.Amplitudes);
        return new(picture, Steps * Tableaux.EighthOrder.Weights.Length, Advance);

        void Advance(int round)
        {
            for (var step = round * Steps; step < (round + 1) * Steps; step++)
            {
                _ = dynamics.Trap is null
                    ? picture.Step(Step, dynamics.Coupling, Problems.TypicalDensity)
                    : picture.StepFrom(step * Step, Step, dynamics.Coupling * Problems.TypicalDensity);
            }
        }
    }

    private static Stepping Splitting(Dynamics dynamics, ModeField start)
    {
        const double Step = 1.0 / 80;
        const int Steps = 96;
        var splitting = new SplitStep<double>(dynamics, gamma: 0);
        var packed = splitting.Term.NewVector();
        splitting.Term.Pack(start.Amplitudes, packed);
        return new(splitting, Steps, round =>
            splitting.Advance(packed, round * Steps * Step, Step, Steps, Random.Shared)
        );
    }

    private sealed record Stepping(IDisposable Plan, int Evaluations, Action<int> Advance);
}
