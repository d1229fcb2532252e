namespace CField.Benchmarks;

/// <summary>
/// Wall time for a simulated second: our defaults on one thread, against each XMDS2 script on the faster of its two likeliest grids.
/// </summary>
internal sealed class XmdsBenchmark : IBenchmark
{
    private static readonly (string File, string Title)[] Scripts =
    [
        ("pgpe", "interaction picture"),
        ("rotating-frame", "rotating frame"),
    ];

    public string Name => "xmds";

    public IEnumerable<Row> Run()
    {
        foreach (var (side, duration, aim) in new[] { (50, 40, 10), (100, 10, 12), (200, 5, 10) })
        {
            var start = ThermalFields.InBox(side);
            using var ours = new Trajectory(start);
            var peers = Scripts
                .SelectMany(script =>
                    new[] { 120, 128 }.Select(points => new Xmds(script.File, start, points * side / 50, duration))
                )
                .ToList();
            var seconds = SideBySide.Medians(3, [.. peers.Select(peer => (Func<double>)peer.Measure), ours.Measure]);
            foreach (var (script, grids) in Scripts.Zip(peers.Zip(seconds).Chunk(2)))
            {
                var (best, time) = grids.MinBy(grid => grid.Second);
                var against = $"XMDS2, {script.Title}, {best.Points}², drift {best.DriftIn16Seconds():0.0e0}";
                yield return Row.Speedup($"A simulated second, {side} µm", seconds[^1], against, time, aim);
            }
        }
    }
}
