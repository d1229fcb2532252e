namespace CField.Benchmarks;

/// <summary>
/// Our nonlinear term on noise, for the largest circle of modes that a square grid of this size keeps free of aliasing.
/// </summary>
internal sealed class FullBasisTerm : IDisposable
{
    private readonly ArraySegment<double> field;
    private readonly ArraySegment<double> result;

    public FullBasisTerm(int size)
    {
        Term = new(ModeBasis.Circle(Box.Square(2 * Math.PI), size / 4.0 - 0.01));
        (field, result) = (Term.NewVector(), Term.NewVector());
        var random = new RandomStream(1, "benchmark");
        Term.Pack([.. Enumerable.Range(0, Term.Basis.Count).Select(_ => random.NextGaussianPair())], field);
    }

    public CubicTerm<double> Term { get; }

    public double Measure() => SideBySide.ProcessorSeconds(() => Term.Apply(field, result), calls: 20);

    public void Dispose() => Term.Dispose();
}
