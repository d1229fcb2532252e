namespace CField.Benchmarks;

/// <summary>The warm-up of the sweep in <c>quickstart</c>, against its sampling. Both are on one thread.</summary>
internal sealed class WarmUpBenchmark : IBenchmark
{
    private const string Study = """
        { "sweep": { "temperature": { "from": "150 nK", "to": "240 nK", "count": 7 } },
          "steps": {
            "gas": { "use": "equilibrium", "box": "50 um", "temperature": "$temperature",
                     "integrator": "pgpe", "samples": 500 } } }
        """;

    public string Name => "warm-up";

    public IEnumerable<Row> Run()
    {
        using var tool = new Tool(Study);
        var warmUp = tool.Run("--threads", "1", "--set", "gas.samples=1");
        var sampling = tool.Run("--threads", "1");
        yield return new(
            "Warming up seven temperatures, 50 µm",
            Row.Time(warmUp),
            $"their 500 samples: {Row.Time(sampling)}",
            $"{warmUp / sampling:F2}"
        );
    }
}
