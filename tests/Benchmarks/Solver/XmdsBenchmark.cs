namespace CField.Benchmarks;

/// <summary>Wall time for a simulated second: our defaults on one thread, against XMDS2 on the faster of its two likeliest grids.</summary>
internal sealed class XmdsBenchmark : IBenchmark
{
    public string Name => "xmds";

    public IEnumerable<Row> Run()
    {
        foreach (var (side, duration, aim) in new[] { (50, 40, 10), (100, 10, 12), (200, 5, 10) })
        {
            var start = ThermalFields.InBox(side);
            using var ours = new Trajectory(start);
            Xmds[] peers = [new(start, 120 * side / 50, duration), new(start, 128 * side / 50, duration)];
            var seconds = SideBySide.Medians(5, ours.Measure, peers[0].Measure, peers[1].Measure);
            var best = seconds[1] < seconds[2] ? 0 : 1;
            var against = $"XMDS2 on {peers[best].Points}², drift {peers[best].DriftIn16Seconds():0.0e0}";
            yield return Row.Speedup($"A simulated second, {side} µm", seconds[0], against, seconds[best + 1], aim);
        }
    }
}
