using CField.Terms;

namespace CField.Benchmarks;

/// <summary>A split step with each term over a plain one, in double precision on one thread.</summary>
internal sealed class TermsBenchmark : IBenchmark
{
    private const double Step = 1.0 / 200;
    private const int Steps = 96;

    private static readonly (string Name, ITerm Term)[] Cases =
    [
        (
            "dipoles",
            new Dipolar(
                new()
                {
                    G = 0.04,
                    Width = 0.3,
                    Tilt = 0.8,
                }
            )
        ),
        (
            "dipoles and no images",
            new Dipolar(
                new()
                {
                    G = 0.04,
                    Width = 0.3,
                    Tilt = 0.8,
                    Isolated = true,
                }
            )
        ),
        ("rotation", new Rotation(new() { Frequency = 2 })),
        ("`0.003*n^2.5`", new LocalEnergyFormula(new() { Value = "0.003*n^2.5" })),
        ("three-body loss", new Loss(new() { ThreeBody = 1e-8 })),
    ];

    public string Name => "terms";

    public IEnumerable<Row> Run()
    {
        foreach (var sites in new[] { 128, 256, 512 })
        {
            var start = ThermalFields.OnLattice(sites);
            var plain = new Dynamics(start.Basis, Reference.Coupling);
            var problems = Cases.Select(entry => plain with { Terms = [entry.Term.For(new(plain.Units))] });
            var plans = problems.Append(plain).Select(problem => new SplitStep<double>(problem, gamma: 0)).ToList();
            var seconds = SideBySide.Medians(9, [.. plans.Select(plan => Timing(plan, start))]);
            plans.ForEach(plan => plan.Dispose());
            yield return TwoComponents(plain, start, "a contact", new("a", "b") { Coupling = 0.1 });
            yield return TwoComponents(plain, start, "tunnelling", new("a", "b") { Tunnelling = 0.2 });
            foreach (var (index, (name, _)) in Cases.Index())
            {
                yield return Row.Surcharge(
                    $"A split step, {sites}², with {name}",
                    seconds[index],
                    "plain",
                    seconds[^1]
                );
            }
        }
    }

    private static Row TwoComponents(Dynamics plain, ModeField start, string name, LinkTerm link)
    {
        var both = plain with { Terms = [link], Components = [plain with { Name = "a" }, plain with { Name = "b" }] };
        using var one = new SplitStep<double>(plain, gamma: 0);
        using var two = new LinkedSplitStep<double>(both, gamma: 0);
        two.Term(0).Pack(start.Amplitudes, two.Field(0));
        two.Term(1).Pack(start.Amplitudes, two.Field(1));
        double Linked() =>
            SideBySide.ProcessorSeconds(() => two.Advance(0, Step, Steps, Random.Shared, threads: 1)) / Steps;
        var seconds = SideBySide.Medians(9, [Linked, Timing(one, start)]);
        return Row.Surcharge(
            $"A split step, {start.Basis.Sites!.Value.Columns}², of two components with {name}",
            seconds[0],
            "plain",
            seconds[1]
        );
    }

    private static Func<double> Timing(SplitStep<double> plan, ModeField start)
    {
        var packed = plan.Term.NewVector();
        plan.Term.Pack(start.Amplitudes, packed);
        return () => SideBySide.ProcessorSeconds(() => plan.Advance(packed, 0, Step, Steps, Random.Shared)) / Steps;
    }
}
