namespace CField.Benchmarks;

/// <summary>The vortex finder, against the usual sum of wrapped phase differences round each cell.</summary>
internal sealed class DetectionBenchmark : IBenchmark
{
    private const int Points = 1024;

    public string Name => "detection";

    public IEnumerable<Row> Run()
    {
        var field = ThermalFields.InBox(100).ToGrid(Points, Points);
        if (Math.Abs((double)field.Vortices(periodic: true).Count / Plain(field) - 1) > 0.05)
        {
            throw new PeerException("the two vortex counts differ");
        }

        var seconds = SideBySide.Medians(
            9,
            () => SideBySide.Seconds(() => field.Vortices(periodic: true), 10),
            () => SideBySide.Seconds(() => Plain(field))
        );
        yield return Row.Speedup("Finding the vortices at 1024²", seconds[0], "phase differences", seconds[1]);
    }

    private static int Plain(Grid<Complex> field)
    {
        var phase = field.Map(psi => psi.Phase);
        var count = 0;
        for (var y = 0; y < Points; y++)
        {
            for (var x = 0; x < Points; x++)
            {
                var (right, up) = ((x + 1) % Points, (y + 1) % Points);
                var turns =
                    Turns(phase[y, right] - phase[y, x])
                    + Turns(phase[up, right] - phase[y, right])
                    + Turns(phase[up, x] - phase[up, right])
                    + Turns(phase[y, x] - phase[up, x]);
                count += turns == 0 ? 0 : 1;
            }
        }

        return count;

        static double Turns(double difference) => Math.Round(difference / (2 * Math.PI));
    }
}
