namespace CField.Benchmarks;

/// <summary>
/// A whole command on two cores, against the same on one thread. Two commands side by side on one thread each show what
/// the machine itself allows, since its cores share caches, memory and power.
/// </summary>
internal abstract class CoresBenchmark(string name, string what, string study) : IBenchmark
{
    public string Name => name;

    public IEnumerable<Row> Run()
    {
        var seconds = SideBySide.Medians(3, () => Fresh("2"), () => Fresh("1"), TwoSideBySide);
        yield return Row.Speedup($"{what} on two cores, start to finish", seconds[0], "one thread", seconds[1]);
        yield return Row.Speedup("Two such commands side by side", seconds[2], "one after the other", 2 * seconds[1]);
    }

    private double TwoSideBySide()
    {
        var other = Task.Run(() => Fresh("1"));
        return (Fresh("1") + other.Result) / 2;
    }

    private double Fresh(string threads)
    {
        using var tool = new Tool(study);
        return tool.Run("--threads", threads);
    }

    internal sealed class Sweep() : CoresBenchmark("sweep", "A sweep of four trajectories", Study)
    {
        private const string Study = """
            { "sweep": { "seed": [1, 2, 3, 4] },
              "steps": {
                "gas": { "use": "equilibrium", "temperature": "200 nK", "cutoff": "3.1 /um",
                         "integrator": "pgpe", "samples": 1000 },
                "condensate": { "use": "condensate", "of": "gas" } } }
            """;
    }

    internal sealed class Shots() : CoresBenchmark("shots", "The 40 shots of `coarsening`", Study)
    {
        private const string Study = """{ "include": "coarsening" }""";
    }
}
