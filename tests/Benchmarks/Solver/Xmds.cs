using System.Globalization;
using System.Text.RegularExpressions;
using PureHDF;

namespace CField.Benchmarks;

/// <summary>A script of the peers folder, set to another box, grid and duration, and compiled.</summary>
internal sealed partial class Xmds
{
    private readonly ModeField start;
    private readonly string folder;
    private readonly double simulatedSeconds;

    /// <param name="name">The script, without its extension.</param>
    /// <param name="start">The field, in a square box.</param>
    /// <param name="points">The grid's points a side.</param>
    /// <param name="duration">The time to simulate, in working units; a multiple of the script's 5.</param>
    public Xmds(string name, ModeField start, int points, int duration)
    {
        (this.start, Points, simulatedSeconds) = (start, points, duration * Units.Rubidium87.Millisecond / 1000);
        var side = start.Basis.Box.Width;
        folder = Machine.Folder($"xmds-{name}-{side}-{points}");
        var template = File.ReadAllText(ThermalFields.PeerFile($"{name}.xmds"));

        // Below 3.6 /µm the steps are cut as K². The mean field does not shrink with K, so that favours the peer.
        var share = start.Basis.Cutoff is { } cutoff and < 3.6 ? Math.Pow(cutoff / 3.65, 2) : 1;
        var script = Steps()
            .Replace(template, match =>
                $"steps=\"{Math.Floor(Number(match) * share * duration / 5)}\" interval=\"{duration}\""
            )
            .Replace(
                "lattice=\"256\" domain=\"(0, 100)\"",
                $"lattice=\"{points}\" domain=\"(0, {side})\"",
                StringComparison.Ordinal
            )
            .Replace("K = 3.65", $"K = {start.Basis.Cutoff}", StringComparison.Ordinal);
        var path = Path.Combine(folder, "pgpe.xmds");
        if (!File.Exists(Path.Combine(folder, "pgpe")) || File.ReadAllText(path) != script)
        {
            File.WriteAllText(path, script);
            Execute("xmds2", "pgpe.xmds");
        }

        // XMDS2 reads this as [x, y], which only mirrors the problem.
        var psi = start.ToGrid(points, points).Values;
        double[] axis = [.. Enumerable.Range(0, points).Select(i => i * side / points)];
        new H5File
        {
            ["psiR"] = Square(value => value.Real),
            ["psiI"] = Square(value => value.Imaginary),
            ["x"] = axis,
            ["y"] = axis.Clone(),
        }.Write(Path.Combine(folder, "start.h5"));

        H5Dataset<double[]> Square(Converter<Complex, double> part) =>
            new(Array.ConvertAll(psi, part), fileDims: [(ulong)points, (ulong)points]);
    }

    public int Points { get; }

    /// <summary>
    /// Processor seconds for a simulated second. XMDS2's own clock leaves out its planning, but counts waits for a
    /// core. It is therefore scaled by the share of the run in which the program had one.
    /// </summary>
    public double Measure()
    {
        var output = Execute("bash", "-c", "TIMEFORMAT='Share of a core: %P'; { time ./pgpe; } 2>&1");
        var share = Math.Min(Number(ShareOfCore().Match(output)) / 100, 1);
        return Number(Elapsed().Match(output)) * share / simulatedSeconds;
    }

    /// <summary>The greater of the last run's relative drifts in N_C and E_C, scaled to 16 s.</summary>
    public double DriftIn16Seconds()
    {
        using var file = H5File.OpenRead(Path.Combine(folder, "pgpe.h5"));
        var values = file.Dataset("1/re")
            .Read<double[]>()
            .Zip(file.Dataset("1/im").Read<double[]>(), (re, im) => new Complex(re, im));
        var end = new Grid<Complex>(start.Basis.Box, Points, Points, [.. values.TakeLast(Points * Points)]).ToModes(
            start.Basis
        );
        var drift = Math.Max(
            Math.Abs(end.Norm() / start.Norm() - 1),
            Math.Abs(end.Energy(Reference.Coupling) / start.Energy(Reference.Coupling) - 1)
        );
        return drift * 16 / simulatedSeconds;
    }

    private static double Number(Match match) =>
        match.Success
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : throw new PeerException("XMDS2 did not print its time");

    [GeneratedRegex("steps=\"(\\d+)\" interval=\"5\"")]
    private static partial Regex Steps();

    [GeneratedRegex(@"Time elapsed for simulation is: ([\d.]+)")]
    private static partial Regex Elapsed();

    [GeneratedRegex(@"Share of a core: ([\d.]+)")]
    private static partial Regex ShareOfCore();

    private string Execute(string program, params string[] arguments) =>
        Peer.Run(folder, "Debian has XMDS2 in xmds2", program, arguments);
}
