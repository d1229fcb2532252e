namespace CField.Benchmarks;

/// <summary>
/// The time to an error of 0.002 in f_c, which goes as (error² × time) of any long run.
/// A trajectory's error belongs to the equation and not to its solver, so ours gives the error and XMDS2 the time.
/// Neither side is charged for reaching equilibrium, which does not depend on the error; the row states what that takes
/// us.
/// </summary>
internal sealed class SamplerBenchmark : IBenchmark
{
    private const double Target = 0.002;
    private const double SecondsPerSample = 0.008;

    private const int Samples = 8000;

    public string Name => "sampler";

    public IEnumerable<Row> Run()
    {
        // The automatic cutoffs, and the two quickest grids that keep each free of aliasing.
        foreach (var (nanokelvin, cutoff, grids) in new[] { (194, 3.0, new[] { 192, 200 }), (217, 3.35, [216, 224]) })
        {
            using var sampler = new Tool(Study(nanokelvin, cutoff, "hmc"));
            var warmUp = sampler.Run("--threads", "1", "--set", "gas.samples=2");
            var ours = sampler.Run("--threads", "1") * Math.Pow(sampler.Value("f_c_err") / Target, 2);

            using var trajectory = new Tool(Study(nanokelvin, cutoff, "pgpe"));
            trajectory.Run("--threads", "1");
            var needed = Samples * SecondsPerSample * Math.Pow(trajectory.Value("f_c_err") / Target, 2);

            var start = ThermalFields.InBox(100).ToGrid(256, 256).ToModes(ModeBasis.Circle(Box.Square(100), cutoff));
            var peer = SideBySide
                .Medians(
                    3,
                    [.. grids.Select(points => (Func<double>)new Xmds("rotating-frame", start, points, 10).Measure)]
                )
                .Min();
            yield return Row.Speedup(
                $"f_c to ±{Target}, 100 µm, {nanokelvin} nK, after a warm-up of {warmUp:F0} s",
                ours,
                $"XMDS2, {needed:F0} s of trajectory",
                needed * peer
            );
        }
    }

    private static string Study(int nanokelvin, double cutoff, string integrator) =>
        $$"""
            { "steps": {
                "gas": { "use": "equilibrium", "box": "100 um", "temperature": "{{nanokelvin}} nK",
                         "cutoff": "{{cutoff}} /um", "samples": {{Samples}},
                         "integrator": { "use": "{{integrator}}", "precision": "single" } },
                "condensate": { "use": "condensate", "of": "gas" } } }
            """;
}
