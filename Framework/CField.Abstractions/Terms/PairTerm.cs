namespace CField;

/// <summary>E = ½ ∫∫ n(x)·U(x − x′)·n(x′). The I-region takes its exchange into account.</summary>
/// <param name="Interaction">U's transform in nK·µm², from k_x and k_y in 1/µm. It is the same at k and −k.</param>
public sealed record PairTerm(Func<double, double, double> Interaction)
    : EquationTerm(Symmetries.Isotropy | Symmetries.Scale)
{
    /// <summary>
    /// Along which sides the gas ends within the box, and so feels no periodic images. Null leaves it to the
    /// simulation, which looks at the potential.
    /// </summary>
    public (bool AlongX, bool AlongY)? Isolated { get; init; }
}
