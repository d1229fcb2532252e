namespace CField.Benchmarks;

/// <summary>What the host costs beside the simulations.</summary>
internal sealed class HostBenchmark : IBenchmark
{
    public string Name => "host";

    public IEnumerable<Row> Run()
    {
        using var tool = new Tool(
            """
            { "include": "equilibrium",
              "sweep": { "temperature": { "from": "100 nK", "to": "250 nK", "count": 10000 } } }
            """
        );
        yield return Timed("`cfield --help`", SideBySide.Medians(9, () => tool.Seconds("--help"))[0]);
        yield return Timed(
            "Planning `equilibrium` at 10,000 temperatures",
            SideBySide.Medians(3, () => tool.Seconds("plan", "study.json"))[0]
        );
        yield return Timed(
            "`quickstart` on two cores",
            tool.Seconds("run", "quickstart", "--cache", "store", "--threads", "2")
        );
        yield return Timed(
            "`quickstart` again",
            SideBySide.Medians(3, () => tool.Seconds("run", "quickstart", "--cache", "store"))[0]
        );

        using var measuring = new Tool(
            """
            { "include": "equilibrium",
              "parameters": { "box": "100 um", "temperature": "217 nK",
                              "integrator": { "use": "hmc", "length": 0.05 } } }
            """
        );
        measuring.Run("--set", "samples=1999");
        yield return Timed(
            "Every measurement and figure, 2000 samples of 100 µm, two cores",
            measuring.Run("--threads", "2")
        );
    }

    private static Row Timed(string what, double seconds) => new(what, Row.Time(seconds), "", "");
}
