namespace CField.Benchmarks;

/// <summary>
/// Processor time for a simulated second: our defaults on one thread, against an XMDS2 script on the faster of its two
/// likeliest grids.
/// </summary>
internal abstract class XmdsBenchmark(string name, string script, string title) : IBenchmark
{
    public string Name => name;

    public IEnumerable<Row> Run()
    {
        foreach (var (side, duration) in new[] { (50, 40), (100, 10), (200, 5) })
        {
            var start = ThermalFields.InBox(side);
            using var ours = new Trajectory(start);
            Xmds[] peers =
            [
                new(script, start, 120 * side / 50, duration),
                new(script, start, 128 * side / 50, duration),
            ];
            var seconds = SideBySide.Medians(3, peers[0].Measure, peers[1].Measure, ours.Measure);
            var (best, time) = peers.Zip(seconds).MinBy(grid => grid.Second);
            var against = $"XMDS2, {title}, {best.Points}², drift {best.DriftIn16Seconds():0.0e0}";
            yield return Row.Speedup($"A simulated second, {side} µm", seconds[^1], against, time);
        }
    }

    /// <summary>The fastest script that we have found.</summary>
    internal sealed class Fastest() : XmdsBenchmark("xmds", "rotating-frame", "rotating frame");

    /// <summary>The usual way to write the problem.</summary>
    internal sealed class Usual() : XmdsBenchmark("xmds-usual", "pgpe", "interaction picture");
}
