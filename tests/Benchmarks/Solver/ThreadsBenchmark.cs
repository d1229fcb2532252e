namespace CField.Benchmarks;

internal sealed class ThreadsBenchmark : IBenchmark
{
    public string Name => "threads";

    public IEnumerable<Row> Run()
    {
        var start = ThermalFields.InBox(200);
        using Trajectory two = new(start, threads: 2),
            one = new(start);
        var seconds = SideBySide.Medians(11, two.Measure, one.Measure);
        yield return Row.Speedup("A simulated second on two threads, 200 µm", seconds[0], "one thread", seconds[1]);
    }
}
