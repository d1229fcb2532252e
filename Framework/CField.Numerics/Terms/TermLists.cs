using System.Numerics;

namespace CField.Numerics;

/// <summary>What simulations and measurements ask of an equation's terms as a whole.</summary>
public static class TermLists
{
    // The trial of a term's symmetries takes this many sites a side, and counts a relative change above this.
    private const int TrialSites = 48;
    private const double Noticeable = 1e-9;

    /// <summary>Whether any of the terms breaks any of these symmetries.</summary>
    public static bool Break(this IReadOnlyList<EquationTerm> terms, Symmetries symmetries) =>
        terms.Any(term => (term.Breaks & symmetries) != 0);

    /// <summary>Refuses terms that speak of components, for a gas that has none.</summary>
    /// <exception cref="InputException">There is such a term.</exception>
    public static void RequireOneGas(this IReadOnlyList<EquationTerm> terms)
    {
        if (terms.FirstOrDefault(term => term is LinkTerm || term.Component is not null) is { } named)
        {
            throw new InputException(
                $"the term '{named.Name}' names a component, and this gas has no 'components'",
                "terms"
            );
        }
    }

    /// <summary>Ω of the frame at a time. Both are in working units.</summary>
    public static double Rotation(this IReadOnlyList<EquationTerm> terms, Units units, double time = 0) =>
        units.Millisecond
        * terms
            .OfType<RotationTerm>()
            .Sum(term => term.AngularFrequency * (term.WeightAt?.Invoke(time * units.Millisecond) ?? 1));

    /// <summary>The pair terms' U(k) together, in working units; null if there are none.</summary>
    public static Func<double, double, double>? Interaction(this IReadOnlyList<EquationTerm> terms, Units units)
    {
        PairTerm[] pairs = [.. terms.OfType<PairTerm>()];
        var nanokelvin = units.Nanokelvin;
        return pairs.Length == 0 ? null : (kx, ky) => pairs.Sum(term => term.Interaction(kx, ky)) / nanokelvin;
    }

    /// <summary>The terms as they are at t = 0, for good.</summary>
    public static IReadOnlyList<EquationTerm> Held(this IReadOnlyList<EquationTerm> terms)
    {
        static EquationTerm Hold(EquationTerm term) =>
            term switch
            {
                LocalTerm local => local with { OnGrid = sites => AtStart(local.OnGrid(sites)) },
                FieldTerm general => general with { OnGrid = sites => AtStart(general.OnGrid(sites)) },
                _ => term,
            } with
            {
                Breaks = term.Breaks & ~Symmetries.Time,
            };

        return terms.Any(term => term.Moves) ? [.. terms.Select(term => term.Moves ? Hold(term) : term)] : terms;
    }

    /// <summary>
    /// The trap as a lone atom at rest in the frame sees it: with the terms' U(n = 0), and less Ω²r²/2.
    /// </summary>
    public static Trap InVacuum(this Trap trap, IReadOnlyList<EquationTerm> terms) =>
        terms.Count == 0 ? trap : trap with { Parts = [.. trap.Parts, new VacuumPotential(terms)] };

    /// <summary>
    /// The term with all that it breaks in a box. A <see cref="FieldTerm"/> is tried on a random field, and on the same
    /// field moved along.
    /// </summary>
    /// <exception cref="InputException">The term would not conserve the atoms, or is not finite.</exception>
    public static EquationTerm Tried(this EquationTerm term, Box box, Units units)
    {
        if (term is not FieldTerm general)
        {
            return term;
        }

        var evaluate = general.OnGrid(PotentialPoints.OfGrid(box, TrialSites, TrialSites, time: 0, units));
        var psi = new Complex[TrialSites * TrialSites];
        new RandomStream(0, "symmetries").FillWithGaussianPairs(psi);
        var (force, movedForce) = (new Complex[psi.Length], new Complex[psi.Length]);
        var energy = evaluate(psi, 0, force);
        evaluate(Moved(psi), 0, movedForce);

        // Im(ψ*·F) is the rate at which the term moves atoms to a site.
        var size = psi.Zip(force, (a, b) => a.Magnitude * b.Magnitude).Sum();
        double[] flow = [.. psi.Zip(force, (a, b) => (Complex.Conjugate(a) * b).Imaginary)];
        if (!double.IsFinite(size + energy) || Math.Abs(flow.Sum()) > 1e3 * Noticeable * size)
        {
            var fault = double.IsFinite(size + energy)
                ? "does not conserve the atoms, so its force is not δE/δψ* of an energy. For a loss, use 'loss'"
                : "is not finite for a trial field";
            throw new InputException($"the term '{term.Name}' {fault}", "terms");
        }

        var shift = Moved(force).Zip(movedForce, (a, b) => (a - b).Magnitude).Sum();
        var ofPlace = shift > Noticeable * size ? Symmetries.Translation : Symmetries.None;
        var ofPhase = flow.Sum(Math.Abs) > Noticeable * size ? Symmetries.Galilean : Symmetries.None;
        return term with { Breaks = term.Breaks | ofPlace | ofPhase };
    }

    private static LocalEnergy AtStart(LocalEnergy evaluate) =>
        (density, _, potential, energy) => evaluate(density, 0, potential, energy);

    private static FieldForce AtStart(FieldForce evaluate) => (psi, _, force) => evaluate(psi, 0, force);

    // By a prime number of sites along each side, so that no periodic pattern comes back to itself.
    private static Complex[] Moved(Complex[] values) =>
        [
            .. values.Select(
                (_, site) => values[(site / TrialSites + 7) % TrialSites * TrialSites + (site + 11) % TrialSites]
            ),
        ];

    private sealed class VacuumPotential(IReadOnlyList<EquationTerm> terms) : IPotential
    {
        public double[] On(PotentialPoints points)
        {
            var (columns, rotation) = (points.X.Length, terms.Rotation(points.Units));
            var ofTerms = new TermMeanField(terms, points).Potential(new double[columns * points.Y.Length]);
            double Speed(int i) => rotation * double.Hypot(points.X[i % columns], points.Y[i / columns]);
            return [.. ofTerms.Select((energy, i) => (energy - Speed(i) * Speed(i) / 2) * points.Units.Nanokelvin)];
        }
    }
}
