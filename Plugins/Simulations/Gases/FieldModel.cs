namespace CField.Simulations;

/// <summary>Which modes the classical field has.</summary>
internal enum FieldModel
{
    /// <summary>The plane waves inside a circular cutoff. It conserves momentum.</summary>
    Projected,

    /// <summary>Every mode of a grid. It has no edge in k that could stiffen the phase.</summary>
    Lattice,
}
