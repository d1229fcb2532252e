namespace CField.Benchmarks;

internal sealed class NonlinearTermBenchmark : IBenchmark
{
    public string Name => "nonlinear-term";

    public IEnumerable<Row> Run()
    {
        foreach (var size in new[] { 128, 256, 512 })
        {
            using var ours = new FullBasisTerm(size);
            using var fftw = new Fftw(size);
            var seconds = SideBySide.Medians(10_000 / size, ours.Measure, () =>
            {
                fftw.Reset();
                return SideBySide.ProcessorSeconds(fftw.Apply, calls: 20);
            });
            yield return Row.Speedup($"Nonlinear term, {size}²", seconds[0], "FFTW, patient", seconds[1]);
        }
    }
}
