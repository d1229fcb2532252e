namespace CField.Simulations;

/// <summary>What a workflow says of the field's modes. The rest follows from the gas.</summary>
internal sealed record GridChoice(FieldModel Model)
{
    public double? Spacing { get; init; }

    public double SpacingFactor { get; init; } = 1;

    public double? Cutoff { get; init; }

    public Dispersion Dispersion { get; init; }

    public bool IsLattice => Model == FieldModel.Lattice;

    /// <summary>Whether the grid is made coarse or fine on purpose, so that it deserves no warning.</summary>
    public bool IsTest => SpacingFactor != 1;

    /// <summary>The spacing that was given, or that a given cutoff amounts to.</summary>
    public double? GivenSpacing => Cutoff is { } cutoff ? LatticeChoice.EquivalentSpacing(cutoff) : Spacing;

    /// <summary>Refuses what belongs to the other model.</summary>
    public void Check()
    {
        var (mistake, option) = (IsLattice, this) switch
        {
            (true, { Cutoff: not null }) => (
                "a lattice has no cutoff; give 'spacing', or set 'model' to projected",
                "cutoff"
            ),
            (false, { Spacing: not null }) => ("only a lattice has a spacing; set 'model' to lattice", "spacing"),
            (false, { Dispersion: Dispersion.Hopping }) => (
                "only a lattice can hop; set 'model' to lattice",
                "dispersion"
            ),
            (false, { IsTest: true }) => ("only a lattice has a spacing", "spacingFactor"),
            _ => default,
        };
        if (mistake is not null)
        {
            throw new InputException(mistake, option);
        }
    }

    /// <summary>The modes, for a gas that calls for this spacing or else this cutoff.</summary>
    public Resolution Resolve(Box box, double usualSpacing, double? usualCutoff = null)
    {
        Limits.CheckBox(box);
        if (IsLattice)
        {
            var sites = LatticeChoice.Sites(box, Spacing ?? usualSpacing, Spacing is null ? "box" : "spacing");
            return new OnLattice(box, LatticeChoice.Coarsen(sites, SpacingFactor) with { Dispersion = Dispersion });
        }

        var cutoff = Cutoff
            ?? Math.Max(usualCutoff ?? LatticeChoice.EquivalentCutoff(usualSpacing), Limits.LeastCutoff(box));
        Limits.CheckModes(box, cutoff, Cutoff is null ? "box" : "cutoff");
        return new InCircle(box, cutoff);
    }
}
