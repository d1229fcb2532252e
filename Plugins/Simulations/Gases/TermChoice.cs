using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Turns a workflow's terms into those of the equation, and says what they leave open.</summary>
internal static class TermChoice
{
    public const string Help = "Further terms of the equation, such as dipolar or rotation. They need the lattice.";

    public const string ThrownOut =
        "the rotation throws the gas out of this potential, since V − Ω²r²/2 does not confine it. Turn it more slowly, "
        + "or give a 'box' that ends inside the barrier";

    // A doubt of this share of μ is worth a warning.
    private const double Notable = 0.02;

    public static IReadOnlyList<EquationTerm> Of(
        IReadOnlyList<ITerm> plugins,
        Units units,
        double? axialLength,
        Box box
    )
    {
        var setting = new TermSetting(units) { AxialLength = axialLength, MagneticMoment = Atom.MomentOf(units) };
        var names = plugins.Select(PluginAttribute.NameOf).ToList();
        EquationTerm Made(ITerm plugin, int index)
        {
            var earlier = names.Take(index).Count(name => name == names[index]);
            var name = earlier == 0 ? names[index] : Invariant($"{names[index]}-{earlier + 1}");
            return (plugin.For(setting) with { Name = name }).Tried(box, units);
        }

        return plugins.Count == 0 ? [] : [.. plugins.Select(Made)];
    }

    /// <summary>Refuses what has no state of rest.</summary>
    public static void RequireRest(IReadOnlyList<EquationTerm> terms, bool hasPotential)
    {
        if (terms.OfType<LossTerm>().FirstOrDefault() is { } loss)
        {
            throw new InputException(
                $"'{loss.Name}' removes atoms, so the gas has no state of rest. Put it in a stage of an experiment",
                "terms"
            );
        }

        if (!hasPotential && terms.OfType<RotationTerm>().FirstOrDefault() is { AngularFrequency: not 0 } rotation)
        {
            throw new InputException($"a periodic box cannot turn, so '{rotation.Name}' needs a 'potential'", "terms");
        }
    }

    public static void RequireLattice(IReadOnlyList<EquationTerm> terms, bool isLattice, string remedy)
    {
        if (!isLattice && terms is [var first, ..])
        {
            throw new InputException($"the projected model cannot handle the term '{first.Name}'. {remedy}", "terms");
        }
    }

    /// <summary>
    /// The same terms, with no periodic images along each side where the trap keeps this energy in the box.
    /// </summary>
    public static IReadOnlyList<EquationTerm> Isolated(
        this IReadOnlyList<EquationTerm> terms,
        Trap trap,
        Box box,
        double energy
    ) => terms.Any(term => term is PairTerm { Isolated: null }) ? terms.Isolated(trap.Confines(box, energy)) : terms;

    public static IReadOnlyList<EquationTerm> Isolated(this IReadOnlyList<EquationTerm> terms, (bool, bool) sides) =>
        [.. terms.Select(term => term is PairTerm { Isolated: null } pair ? pair with { Isolated = sides } : term)];

    /// <summary>
    /// How much higher V must be cut off, so that a lone atom still finds the walls as high. In a turning frame that is
    /// Ω²r²/2 in the corners.
    /// </summary>
    public static double CeilingLift(this IReadOnlyList<EquationTerm> terms, Box box, Units units) =>
        terms.Count == 0 ? 0 : Math.Max(0, -new Trap([], units).InVacuum(terms).On(box, 32, 32).Values.Min());

    /// <summary>A warning if a field that fills its box is to turn.</summary>
    public static string? DoubtOfTurning(IReadOnlyList<EquationTerm> terms, ModeField field) =>
        terms.OfType<RotationTerm>().Any(term => term.AngularFrequency != 0) && GridWatch.EdgeDensity(field) > 0.5
            ? "the gas reaches the edges of the box, which cannot turn. A rotation needs a cloud that ends within it."
            : null;

    /// <summary>What the terms add to μ = ⟨ψ|H|ψ⟩/N.</summary>
    public static double MeanFieldIn(this IReadOnlyList<EquationTerm> terms, ModeField field, Units units)
    {
        if (terms.Count == 0)
        {
            return 0;
        }

        using var energy = new FieldEnergy(new Dynamics(field.Basis, 0) { Units = units, Terms = terms });
        _ = energy.Of(field.Amplitudes);
        return field.Amplitudes.Select((c, mode) => energy.Work(mode, c)).Sum() / field.Norm();
    }

    /// <summary>
    /// Says how much each term may matter that Hartree-Fock theory does not take in full. A thermal atom feels about
    /// twice a term's mean field. Of a local term, only the part that does not grow as the density is in doubt.
    /// </summary>
    public static void DescribeIRegion(ModeField field, StepResult result)
    {
        var gas = result.Gas!;
        var share = gas.Cloud is { CFieldDensity.Values: var cField, IRegionDensity.Values: var iRegion }
            ? cField.Zip(iRegion, (a, b) => Math.Abs(b) * (a + b)).Sum()
                / cField.Zip(iRegion, (a, b) => (a + b) * (a + b)).Sum()
            : Math.Abs(gas.IRegionDensity / gas.Density ?? 0);
        var scale = Math.Max(
            Math.Abs(gas.Mu - (gas.Cloud?.Potential.Values.Min() ?? 0) ?? 0),
            gas.Temperature / 10 ?? 0
        );
        foreach (var term in gas.Terms.Where(term => term is LocalTerm or FieldTerm))
        {
            double At(double factor) => new[] { term }.MeanFieldIn(field.WithAtoms(factor * field.Norm()), gas.Units);
            var isUnseen = term.Breaks.HasFlag(Symmetries.Galilean);
            var missed =
                isUnseen ? At(1)
                : term is FieldTerm ? (At(1) - At(1e-9)) / 2
                : At(2) / 2 - At(1) + At(1e-9) / 2;
            if (2 * Math.Abs(missed) * share is var doubt && doubt > 1e-6 * scale)
            {
                (doubt > Notable * scale ? result.Warnings : result.Notes).Add(
                    $"The atoms outside the c-field {(isUnseen ? "do not feel" : "feel only the local mean field of")} the term '{term.Name}'. "
                        + Invariant(
                            $"That may shift μ by {doubt * gas.Units.Nanokelvin:G2} nK. Another 'spacing' tests it."
                        )
                );
            }
        }
    }
}
