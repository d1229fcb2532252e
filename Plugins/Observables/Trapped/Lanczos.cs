using MathNet.Numerics.LinearAlgebra;

namespace CField.Observables;

/// <summary>
/// The leading eigenvector of a density matrix ρ by the Lanczos method: the best mixture of q, ρq, ρ²q and so on.
/// The caller applies ρ to <see cref="Next"/>, so that several searches can share one pass over the samples.
/// </summary>
internal sealed class Lanczos
{
    // The search ends when |ρφ − λφ| is this share of λ. The error of λ is about its square.
    private const double Tolerance = 2e-3;

    private readonly int depth;
    private readonly List<SplitVector> basis = [];
    private readonly List<double> diagonal = [];
    private readonly List<double> offDiagonal = [];

    /// <param name="start">A vector with some part along the wanted one.</param>
    /// <param name="depth">The most vectors to hold. Then the search starts again from its best.</param>
    public Lanczos(SplitVector start, int depth)
    {
        this.depth = depth;
        Best = start.Normalised();
        basis.Add(Best);
    }

    public SplitVector Next => basis[^1];

    public SplitVector Best { get; private set; }

    public bool IsDone { get; private set; }

    /// <summary>Takes ρ applied to <see cref="Next"/>.</summary>
    public void Advance(SplitVector image)
    {
        // 1. What is new in the image extends the basis, in which ρ is tridiagonal.
        diagonal.Add(Next.Overlap(image).Real);
        foreach (var earlier in basis)
        {
            image.Add(-earlier.Overlap(image), earlier);
        }

        // 2. The small matrix's leading eigenvector gives the best mixture so far.
        var size = basis.Count;
        double Element(int i, int j) =>
            Math.Abs(i - j) switch
            {
                0 => diagonal[i],
                1 => offDiagonal[Math.Min(i, j)],
                _ => 0,
            };

        var small = CreateMatrix.Dense(size, size, Element);
        var solution = small.Evd(Symmetricity.Symmetric);
        var leading = solution.EigenValues.Real().MaximumIndex();
        Best = new(image.Length);
        for (var i = 0; i < size; i++)
        {
            Best.Add(solution.EigenVectors[i, leading], basis[i]);
        }

        // 3. Stop, go on, or start again.
        var residual = image.Norm() * Math.Abs(solution.EigenVectors[size - 1, leading]);
        IsDone = residual <= Tolerance * solution.EigenValues[leading].Real;
        if (size < depth)
        {
            offDiagonal.Add(image.Norm());
            basis.Add(image.Normalised());
        }
        else
        {
            basis.Clear();
            diagonal.Clear();
            offDiagonal.Clear();
            basis.Add(Best.Normalised());
        }
    }
}
