namespace CField;

/// <summary>
/// What a method can handle beyond a uniform gas inside a circular cutoff. It is refused for a problem that needs more.
/// </summary>
[Flags]
public enum Abilities
{
    /// <summary>The uniform, projected model alone.</summary>
    None = 0,

    /// <summary>A basis that <see cref="ModeBasis.IsLattice"/>.</summary>
    Lattice = 1,

    /// <summary>A <see cref="Dynamics.Trap"/> that stands still.</summary>
    Potential = 2,

    /// <summary>A <see cref="Dynamics.Trap"/> that moves.</summary>
    MovingPotential = 4,

    /// <summary>A coupling that follows <see cref="Dynamics.CouplingAt"/>.</summary>
    ChangingCoupling = 8,

    /// <summary>A rate of damping that <see cref="Dynamics.Damping"/> sets.</summary>
    Damping = 16,

    /// <summary><see cref="Dynamics.Terms"/> that have an energy and do not change with time.</summary>
    Terms = 32,

    /// <summary>Terms that change with time.</summary>
    MovingTerms = 64,

    /// <summary>A <see cref="LossTerm"/>.</summary>
    Loss = 128,

    /// <summary>A gas that is given by its <see cref="EquilibriumTarget.ChemicalPotential"/>.</summary>
    ChemicalPotential = 256,

    /// <summary>Several <see cref="Dynamics.Components"/>.</summary>
    Components = 512,

    /// <summary>A lattice of <see cref="Dispersion.Hopping"/>, whose ε_k must be read from the basis.</summary>
    Hopping = 1024,
}

/// <summary>Refuses methods that would pass over a part of the problem in silence.</summary>
public static class AbilityChecks
{
    /// <summary>What a method needs for these terms.</summary>
    public static Abilities NeededFor(IReadOnlyList<EquationTerm> terms) =>
        (terms.Count > 0 ? Abilities.Terms : Abilities.None)
        | (terms.Any(term => term.Moves) ? Abilities.MovingTerms : Abilities.None)
        | (terms.Any(term => term is LossTerm) ? Abilities.Loss : Abilities.None);

    /// <summary>Refuses a plugin, by name, unless it has all that is needed.</summary>
    /// <param name="has">What the plugin declares.</param>
    /// <param name="needed">What the problem needs.</param>
    /// <param name="plugin">The plugin.</param>
    /// <param name="option">The option that names it.</param>
    /// <exception cref="InputException">Something is lacking.</exception>
    public static void Require(this Abilities has, Abilities needed, object plugin, string option)
    {
        var missing = needed & ~has;
        var lacking = missing.HasFlag(Abilities.Components)
            ? Abilities.Components
            : Enum.GetValues<Abilities>().FirstOrDefault(one => (missing & one) != 0);
        if (lacking == Abilities.None)
        {
            return;
        }

        var what = lacking switch
        {
            Abilities.Lattice => "the lattice model. Set \"model\": \"projected\", or choose another",
            Abilities.Potential => "an external potential. Choose another",
            Abilities.MovingPotential => "a potential that moves. Choose another",
            Abilities.Damping => "a stage's 'damping'. Give it a rate of its own, or choose another",
            Abilities.Terms => "the equation's 'terms', as hmc, split-step and spgpe can. Choose another",
            Abilities.MovingTerms => "'terms' that change in time. Choose another",
            Abilities.ChemicalPotential => "a gas at a given chemical potential. Choose another",
            Abilities.Components => "several 'components', as hmc, split-step and spgpe can. Choose another",
            Abilities.Hopping => "the 'dispersion' hopping. Choose another",
            Abilities.Loss => "a loss of atoms. Choose another",
            _ => "a coupling that changes in time. Choose another",
        };
        throw new InputException($"'{PluginAttribute.NameOf(plugin)}' cannot handle {what} {option}", option);
    }
}
