namespace CField.Benchmarks;

/// <summary>
/// What the default gains by taking its transforms in single precision, and the error that it then has.
/// </summary>
internal sealed class PrecisionBenchmark : IBenchmark
{
    public string Name => "precision";

    public IEnumerable<Row> Run()
    {
        foreach (var side in new[] { 50, 100, 200 })
        {
            var start = ThermalFields.InBox(side);
            using var mixed = new Trajectory(start);
            using var full = new Trajectory(start, allInDouble: true);
            var seconds = SideBySide.Medians(9, mixed.Measure, full.Measure);
            var what = $"A simulated second, {side} µm, error {Trajectory.Error(start):0.0e0} after 2.5 ms";
            yield return Row.Speedup(what, seconds[0], "all in double precision", seconds[1]);
        }
    }
}
