namespace CField.Simulations;

/// <summary>
/// A gas as a workflow describes it, whatever is then done with it. Each step's options make one, and every simulation
/// takes it whole.
/// </summary>
/// <param name="Species">The atoms, g and the further terms.</param>
/// <param name="Grid">The field's modes.</param>
internal sealed record GasDescription(Species Species, GridChoice Grid)
{
    public const double UsualSide = 50;
    public const double UsualDensity = 40;

    /// <summary>Null leaves it to the cloud.</summary>
    public Box? Box { get; init; }

    public Filling Filling { get; init; } = new();

    public IReadOnlyList<IPotential> Potential { get; init; } = [];

    /// <summary>The components of a <see cref="Mixture"/>; empty for a single gas.</summary>
    public IReadOnlyList<ComponentOptions> Components { get; init; } = [];

    /// <summary>Whether the excited levels of the tight trap are counted.</summary>
    public bool AxialLevels { get; init; }

    /// <summary>Whether neither a potential nor a term tells one place from another.</summary>
    public bool IsUniform => Potential.Count == 0 && !Species.Terms.Break(Symmetries.Translation);

    /// <summary>The box of a gas that no trap holds.</summary>
    public Box Side => Box ?? CField.Box.Square(UsualSide);

    /// <summary>The mean density of such a gas, unless its μ is given.</summary>
    public double MeanDensity => Filling.Atoms / Side.Area ?? Filling.Density ?? Filling.BulkDensity ?? UsualDensity;

    /// <summary>The whole gas's μ in working units, if it is given.</summary>
    public double? Mu => Filling.ChemicalPotential / Species.Units.Nanokelvin;

    /// <summary>What a method must be able to handle.</summary>
    public Abilities Needs =>
        (Grid.IsLattice ? Abilities.Lattice : Abilities.None)
        | (Grid.Dispersion == Dispersion.Hopping ? Abilities.Hopping : Abilities.None)
        | (IsUniform ? Abilities.None : Abilities.Potential)
        | (Species.Terms.Count > 0 ? Abilities.Terms : Abilities.None);

    /// <summary>Refuses parts that contradict each other, and a gas that has no state of rest.</summary>
    public void Check()
    {
        Grid.Check();
        Species.Terms.RequireOneGas();
        TermChoice.RequireRest(Species.Terms, hasPotential: Potential.Count > 0);
        TermChoice.RequireLattice(Species.Terms, Grid.IsLattice, "Set 'model' to lattice");
    }
}

/// <summary>How much gas there is: only one is given.</summary>
/// <param name="Density">The mean over the box.</param>
/// <param name="Atoms">N.</param>
/// <param name="ChemicalPotential">The whole gas's μ, in nK.</param>
internal sealed record Filling(double? Density = null, double? Atoms = null, double? ChemicalPotential = null)
{
    /// <summary>The density where the potential is lowest.</summary>
    public double? BulkDensity { get; init; }

    /// <summary>How many are given.</summary>
    public int Given => new[] { Density, Atoms, ChemicalPotential, BulkDensity }.Count(amount => amount is not null);
}
