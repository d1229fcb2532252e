namespace CField;

/// <summary>
/// dn/dt = −Γ(n, x, y, t)·n. It has no energy, so it acts in real time alone, and samplers refuse it.
/// By default it is taken to depend on the place, and not on the time.
/// </summary>
/// <param name="OnGrid">Prepares Γ for the sites of one lattice. One thread uses the result.</param>
public sealed record LossTerm(Func<PotentialPoints, LossRate> OnGrid)
    : EquationTerm(Symmetries.AtomNumber | Symmetries.Translation | Symmetries.Isotropy);

/// <summary>Evaluates a <see cref="LossTerm"/> at every site, row after row.</summary>
/// <param name="density">n in 1/µm².</param>
/// <param name="time">t in ms.</param>
/// <param name="rate">Receives Γ in 1/ms.</param>
public delegate void LossRate(ReadOnlySpan<double> density, double time, Span<double> rate);
