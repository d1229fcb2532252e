using static System.FormattableString;

namespace CField.Numerics;

/// <summary>
/// The interactions of a uniform gas: g and the terms together. Terms that depend on the place are averaged over the
/// box, and those that depend on the phase are left out. All is in working units.
/// </summary>
public sealed class UniformTerms
{
    private const int PointsIfVarying = 24;

    private readonly double coupling;
    private readonly TermMeanField? local;
    private readonly int points;

    /// <summary>Prepares the terms for a box.</summary>
    public UniformTerms(double coupling, IReadOnlyList<EquationTerm> terms, Box box, Units units)
    {
        this.coupling = coupling;
        Interaction = terms.Interaction(units);
        OfPairs = Interaction?.Invoke(0, 0) ?? 0;
        var side = terms.Break(Symmetries.Translation) ? PointsIfVarying : 8;
        local = terms.Any(DensityTerms.Takes) ? new(terms, PotentialPoints.OfGrid(box, side, side, 0, units)) : null;
        points = side * side;
    }

    /// <summary>The same for a gas.</summary>
    public UniformTerms(Gas gas)
        : this(gas.Coupling ?? 0, gas.Terms, gas.Box, gas.Units) { }

    /// <summary>The pair terms' U(k); null if there are none.</summary>
    public Func<double, double, double>? Interaction { get; }

    private static IEnumerable<double> Densities => Enumerable.Range(-12, 40).Select(step => Math.Pow(2, step / 2.0));

    private double OfPairs { get; }

    /// <summary>The g that would give a condensate of this density the same μ.</summary>
    public double Coupling(double density) => coupling + OfPairs + (Local(density) - Local(0)) / density;

    /// <summary>
    /// That g where a condensate's μ lies this far above the bottom of the potential. It is for first guesses, and is 0
    /// for a gas that attracts itself.
    /// </summary>
    public double CouplingAtDepth(double depth) =>
        local is null
            ? Math.Max(0, coupling + OfPairs)
            : Densities.Select(n => (n, g: Coupling(n))).FirstOrDefault(gas => gas.g * gas.n >= depth).g;

    /// <summary>∂μ/∂n of a condensate, which sets its speed of sound.</summary>
    public double Stiffness(double density) =>
        coupling + OfPairs + (local is null ? 0 : (OnFastAtoms(density).Felt - Local(density)) / density);

    /// <summary>
    /// The density at which a condensate's μ is least, if it falls at first and rises later; else null.
    /// </summary>
    public double? BindingDensity() =>
        local is not null
        && Densities.MinBy(ChemicalPotential) is var n
        && n > Densities.First()
        && n < Densities.Last()
            ? n
            : null;

    /// <summary>μ of a condensate.</summary>
    public double ChemicalPotential(double density) => (coupling + OfPairs) * density + Local(density);

    /// <summary>The Hartree-Fock energy of a slow thermal atom, which is 2g·n in the plain gas.</summary>
    public double MeanField(double density) => 2 * (coupling + OfPairs) * density + OnFastAtoms(density).Felt;

    /// <summary>
    /// μ − μ_C, from the I-region's density and its exchange Σ U(k)·n_I(k), beside a c-field. It is 2g·n_I in the plain
    /// gas.
    /// </summary>
    public double OfIRegion(double cField, double iRegion, double exchange) =>
        (2 * coupling + OfPairs + OnFastAtoms(cField).Slope) * iRegion + exchange;

    /// <summary>
    /// A sentence that names the instability of a condensate of this density; null if Bogoliubov's
    /// ω² = ε·(ε + 2n·(∂μ/∂n + U(k) − U(0))) is positive for every mode.
    /// </summary>
    public string? Instability(ModeBasis basis, double density)
    {
        var stiffness = Stiffness(density) - OfPairs;
        var (least, softest) = (0.0, basis.Zero);
        for (var mode = 0; mode < basis.Count; mode++)
        {
            var epsilon = basis.Energies[mode];
            var ofPairs = Interaction?.Invoke(basis.Kx[mode], basis.Ky[mode]) ?? 0;
            var square = epsilon * (epsilon + 2 * density * (stiffness + ofPairs));
            (least, softest) = square < least ? (square, mode) : (least, softest);
        }

        var kind = stiffness + OfPairs < 0 ? "a phonon" : "a roton";
        var k = Math.Sqrt(2 * basis.FreeEnergies[softest]);
        return least < 0
            ? Invariant($"A uniform condensate of {density:G3} /um^2 is unstable: it has {kind} instability, ")
                + Invariant($"which grows fastest at k = {k:G3} /um.")
            : null;
    }

    private double Local(double density) => local?.Potential(Everywhere(density)).Average() ?? 0;

    private (double Felt, double Slope) OnFastAtoms(double density) =>
        local?.OnFastAtoms(Everywhere(density)) is var (felt, slope) ? (felt.Average(), slope.Average()) : (0, 0);

    private double[] Everywhere(double density) => [.. Enumerable.Repeat(density, points)];
}
