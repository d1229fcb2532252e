using CField.Integrators;

namespace CField.Benchmarks;

internal sealed class PrecisionBenchmark : IBenchmark
{
    public string Name => "precision";

    public IEnumerable<Row> Run()
    {
        var start = ThermalFields.InBox(100);
        using Trajectory single = new(start, Precision.Single),
            full = new(start);
        var seconds = SideBySide.Medians(11, single.Measure, full.Measure);
        yield return Row.Speedup(
            "A simulated second in single precision, 100 µm",
            seconds[0],
            "double precision",
            seconds[1]
        );
    }
}
