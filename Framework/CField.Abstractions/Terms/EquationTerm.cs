namespace CField;

/// <summary>
/// One term of the equation. Its kind says in which space it acts, so that terms of a kind share their transforms.
/// Terms speak nK, µm and ms, and positions count from the middle of the box. Threads share a term, so any buffers
/// belong to what it makes for a grid.
/// </summary>
public abstract record EquationTerm
{
    private protected EquationTerm(Symmetries breaks) => Breaks = breaks;

    /// <summary>What messages and columns call it. The simulation fills in the plugin's name.</summary>
    public string Name { get; init; } = "term";

    /// <summary>The component of a mixture that it acts on; null is each.</summary>
    public string? Component { get; init; }

    /// <summary>The symmetries of the plain gas that it breaks.</summary>
    public Symmetries Breaks { get; init; }

    /// <summary>A factor of the whole term against the time in ms, during a ramp; null is 1.</summary>
    public Func<double, double>? WeightAt { get; init; }

    /// <summary>Whether it changes with time.</summary>
    public bool Moves => WeightAt is not null || Breaks.HasFlag(Symmetries.Time);
}

/// <summary>The symmetries of a uniform gas with contact forces, on which methods and formulas rely.</summary>
[Flags]
public enum Symmetries
{
    /// <summary>None.</summary>
    None = 0,

    /// <summary>Every place is alike.</summary>
    Translation = 1,

    /// <summary>Every direction is alike.</summary>
    Isotropy = 2,

    /// <summary>The interaction has no length of its own, so the pressure equals the energy density.</summary>
    Scale = 4,

    /// <summary>Only the kinetic energy depends on the phase, so a flow costs n·v²/2.</summary>
    Galilean = 8,

    /// <summary>The equation does not change with time.</summary>
    Time = 16,

    /// <summary>The atoms are conserved.</summary>
    AtomNumber = 32,
}
