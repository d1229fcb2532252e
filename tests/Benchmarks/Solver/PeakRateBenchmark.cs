namespace CField.Benchmarks;

/// <summary>
/// The kernel's arithmetic rate, against that of a loop of nothing but independent multiply-adds on the same vectors.
/// </summary>
internal sealed class PeakRateBenchmark : IBenchmark
{
    private const int Chains = 12;
    private const int Depth = 16;
    private const int Turns = 10_000;

    public string Name => "peak-rate";

    public IEnumerable<Row> Run()
    {
        var lanes = Lanes.Widest<double>();
        var loop = new MultiplyAdds(lanes).Compile();
        var data = new AlignedBuffer<double>((Chains + 1) * lanes.Count);
        using var ours = new FullBasisTerm(256);
        var seconds = SideBySide.Medians(50, ours.Measure, () =>
            SideBySide.ProcessorSeconds(() => loop(Turns, data.Address, 0))
        );

        var (columns, rows) = (ours.Term.Kernel.Points.Columns, ours.Term.Kernel.Points.Rows);
        var operations =
            2 * (rows * SplitRadix(columns) + (2 * ours.Term.Basis.MaxX + 1) * SplitRadix(rows)) + 5.0 * columns * rows;
        var (rate, peak) = (
            operations / seconds[0] / 1e9,
            2.0 * Chains * Depth * Turns * lanes.Count / seconds[1] / 1e9
        );
        var against = $"multiply-adds alone: {peak:F0} Gflop/s";
        yield return new(
            "Arithmetic rate of the nonlinear term, 256²",
            $"{rate:F0} Gflop/s",
            against,
            $"{100 * rate / peak:F0}%"
        );
    }

    // The operations of the lines that are really transformed, by the lean split-radix count and not the customary
    // 5·n·log₂n.
    private static double SplitRadix(int n) => 4 * n * Math.Log2(n) - 6 * n + 8;

    private sealed record MultiplyAdds(Lanes Lanes) : CodeletSource(Lanes)
    {
        protected override void Write(CodeletBuilder code)
        {
            var factor = code.LoadVector(Address.A, Chains);
            var sums = Enumerable.Range(0, Chains).Select(chain => code.LoadVector(Address.A, chain)).ToList();
            for (var level = 0; level < Depth; level++)
            {
                sums = sums.ConvertAll(sum => Term.MultiplyAdd(sum, factor, sum));
            }

            for (var chain = 0; chain < Chains; chain++)
            {
                code.StoreVector(Address.A, chain, sums[chain]);
            }
        }
    }
}
