namespace CField.Benchmarks;

/// <summary>What the host costs beside the simulations.</summary>
internal sealed class HostBenchmark : IBenchmark
{
    public string Name => "host";

    public IEnumerable<Row> Run()
    {
        using var tool = new Tool(
            """{ "include": "equilibrium", "sweep": { "temperature": { "from": "100 nK", "to": "250 nK", "count": 10000 } } }"""
        );
        yield return Limit("`cfield --help`", SideBySide.Medians(9, () => tool.Seconds("--help"))[0], 0.3);
        yield return Limit(
            "Planning `equilibrium` at 10,000 temperatures",
            SideBySide.Medians(3, () => tool.Seconds("plan", "study.json"))[0],
            5
        );
        yield return Limit(
            "`quickstart` on two cores",
            tool.Seconds("run", "quickstart", "--cache", "store", "--threads", "2"),
            60
        );
        yield return Limit(
            "`quickstart` again",
            SideBySide.Medians(3, () => tool.Seconds("run", "quickstart", "--cache", "store"))[0],
            3
        );

        using var measuring = new Tool(
            """{ "include": "equilibrium", "parameters": { "box": "100 um", "temperature": "217 nK", "integrator": { "use": "hmc", "length": 0.05 } } }"""
        );
        measuring.Run("--set", "samples=1999");
        yield return Limit(
            "Every measurement and figure, 2000 samples of 100 µm, two cores",
            measuring.Run("--threads", "2"),
            90
        );
    }

    private static Row Limit(string what, double seconds, double aim) =>
        new(what, Row.Time(seconds), "", "", Row.Time(aim));
}
