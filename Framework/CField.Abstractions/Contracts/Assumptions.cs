namespace CField;

/// <summary>What a measurement takes for granted of its gas.</summary>
[Flags]
public enum Assumptions
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>No potential and no term tells one place from another.</summary>
    Uniform = 1,

    /// <summary>The field wraps round the box.</summary>
    Periodic = 2,

    /// <summary>The samples come from one thermal equilibrium.</summary>
    Equilibrium = 4,

    /// <summary>The only interaction is g|ψ|⁴/2.</summary>
    ContactOnly = 8,

    /// <summary>Only the kinetic energy depends on the phase.</summary>
    Galilean = 16,

    /// <summary>The samples follow one another in real time.</summary>
    RealTime = 32,

    /// <summary>The kinetic energy is k²/2.</summary>
    FreeDispersion = 64,
}

/// <summary>Sets assumptions against a gas. The host does so as it plans, and again before it measures.</summary>
public static class AssumptionCheck
{
    /// <summary>
    /// For what only some of a plugin's options assume. Else use <see cref="PluginAttribute.Assumes"/>.
    /// </summary>
    /// <exception cref="NotApplicableException">An assumption does not hold.</exception>
    public static void Require(this Gas gas, Assumptions assumed, string? instead = null)
    {
        if (gas.Mismatch(assumed, instead) is { } reason)
        {
            throw new NotApplicableException(reason) { IsMismatch = true };
        }
    }

    /// <summary>The first assumption that does not hold, as a reason with its alternative; else null.</summary>
    internal static string? Mismatch(this Gas gas, Assumptions assumed, string? instead)
    {
        var alternative = instead is null ? "" : $". Use '{instead}'";
        string? Breaking(Symmetries symmetries) =>
            gas.Terms.FirstOrDefault(term => (term.Breaks & symmetries) != 0 && term is not LossTerm)?.Name;

        // A gas that was uniform before an experiment disturbed it still counts as uniform.
        var varies = gas.Cloud is { Potential.Values: var potential } && potential.Min() != potential.Max();
        var unlike = gas.Stationary || gas.Cloud?.CFieldDensity is not null ? Breaking(Symmetries.Translation) : null;
        string? Of(Assumptions one) =>
            one switch
            {
                Assumptions.Uniform when varies =>
                    $"it assumes a uniform gas, and this one is in a potential{alternative}",
                Assumptions.Uniform when unlike is not null =>
                    $"it assumes a uniform gas, and the term '{unlike}' varies in space{alternative}",
                Assumptions.Periodic when !gas.Periodic => "it needs a periodic box",
                Assumptions.Equilibrium when !gas.Stationary => "it needs an 'equilibrium' step",
                Assumptions.ContactOnly when Breaking(Symmetries.Scale) is { } name =>
                    $"it assumes contact forces alone, and this gas has the term '{name}'",
                Assumptions.Galilean when Breaking(Symmetries.Galilean) is { } name =>
                    $"it assumes that only the kinetic energy depends on the phase, and the term '{name}' does too",
                Assumptions.FreeDispersion when gas.Lattice?.Dispersion == Dispersion.Hopping =>
                    $"it assumes the kinetic energy k²/2, and this lattice's 'dispersion' is hopping{alternative}",
                Assumptions.RealTime when !gas.HasTime =>
                    "it needs samples in real time, from an 'experiment' or the integrator split-step or pgpe",
                _ => null,
            };

        return Enum.GetValues<Assumptions>()
            .Where(one => assumed.HasFlag(one))
            .Select(Of)
            .OfType<string>()
            .FirstOrDefault();
    }
}
