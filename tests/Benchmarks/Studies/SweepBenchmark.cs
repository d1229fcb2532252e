namespace CField.Benchmarks;

internal sealed class SweepBenchmark : IBenchmark
{
    private const string Study = """
        { "sweep": { "seed": [1, 2, 3, 4] },
          "steps": {
            "gas": { "use": "equilibrium", "temperature": "200 nK", "cutoff": "3.1 /um",
                     "integrator": "pgpe", "samples": 1000 },
            "condensate": { "use": "condensate", "of": "gas" } } }
        """;

    public string Name => "sweep";

    public IEnumerable<Row> Run()
    {
        var seconds = SideBySide.Medians(3, () => Fresh("2"), () => Fresh("1"));
        yield return Row.Speedup("A sweep on two cores, start to finish", seconds[0], "one thread", seconds[1]);
    }

    private static double Fresh(string threads)
    {
        using var tool = new Tool(Study);
        return tool.Run("--threads", threads);
    }
}
