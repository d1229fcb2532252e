namespace CField.Integrators;

/// <summary>What all integrators ask of a problem.</summary>
internal static class Problems
{
    /// <summary>Everything that a real-time integrator can be asked for.</summary>
    public const Abilities AnyInRealTime =
        Abilities.Lattice | Abilities.Potential | Abilities.MovingPotential | Abilities.ChangingCoupling;

    /// <summary>The same with every kind of term, which split steps on a lattice can take.</summary>
    public const Abilities AnyOnLattice =
        AnyInRealTime
        | Abilities.Terms
        | Abilities.MovingTerms
        | Abilities.Loss
        | Abilities.Components
        | Abilities.Hopping;

    // Estimates of run time are made before the density is known. This is the paper's, in 1/µm².
    public const double TypicalDensity = 40;

    /// <summary>Whether V, g or a term changes with time, and so does work on the gas.</summary>
    public static bool IsDriven(this Dynamics dynamics) =>
        dynamics.Trap is { Moves: true }
        || dynamics.CouplingAt is not null
        || dynamics.Terms.Any(term => term.Moves)
        || dynamics.Components.Any(IsDriven);

    /// <summary>About what the terms multiply the cost of a force by.</summary>
    public static double CostOfTerms(this Dynamics dynamics) =>
        1
        + dynamics.Terms.Sum(term =>
            term switch
            {
                PairTerm { Isolated: (true, true) } => 2,
                PairTerm or RotationTerm => 1,
                FieldTerm => 50,
                LinkTerm => 0.1,
                _ => 3,
            }
        );

    /// <summary>
    /// Whether this is the uniform gas inside a cutoff, whose stored runs fix how it must be stepped.
    /// </summary>
    public static bool IsUniformAndProjected(this Dynamics dynamics) => dynamics.Needs == Abilities.None;

    /// <summary>ε_k of the fastest mode.</summary>
    public static double GreatestEnergy(this ModeBasis basis)
    {
        double greatest = 0;
        foreach (var energy in basis.Energies)
        {
            greatest = Math.Max(greatest, energy);
        }

        return greatest;
    }

    /// <summary>ε_k of the longest wave in a box.</summary>
    public static double LowestEnergy(this Box box) => 2 * Math.Pow(Math.PI / Math.Max(box.Width, box.Height), 2);

    /// <summary>
    /// The least and the greatest V at the start, without planning any transform, for estimates of run time.
    /// </summary>
    public static (double Least, double Greatest) RoughPotentialRange(this Dynamics dynamics)
    {
        const int Points = 64;
        var values = dynamics.Trap?.On(dynamics.Basis.Box, Points, Points).Values ?? [0];
        return (values.Min(), values.Max());
    }

    /// <summary>The difference between the ends of a range.</summary>
    public static double Width(this (double Least, double Greatest) range) => range.Greatest - range.Least;

    /// <summary>
    /// Refuses what an integrator has not declared, and a potential that is given as a plain function.
    /// </summary>
    public static void CheckFor(this Dynamics dynamics, IIntegrator integrator)
    {
        integrator.Abilities.Require(dynamics.Needs, integrator, "integrator");
        if (dynamics.Potential is not null)
        {
            throw new InputException(
                "built-in integrators take a potential from Dynamics.Trap, not Dynamics.Potential"
            );
        }
    }

    /// <summary>The field of a state that is to be advanced in real time.</summary>
    public static ModeField FieldToAdvance(this ChainState state, double duration)
    {
        if (!double.IsFinite(duration) || duration < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(duration), duration, "A duration is finite and not negative.");
        }

        return state.Field ?? throw new ArgumentException("The state has no field.", nameof(state));
    }

    /// <exception cref="StepFailedException">The field is not finite.</exception>
    public static Invariants Finite(this Invariants measured) =>
        double.IsFinite(measured.Norm + measured.EnergyScale)
            ? measured
            : throw new StepFailedException(
                "The field is not finite. Check the starting field, its normalisation and g."
            );
}
