namespace CField.Simulations;

/// <summary>
/// The corrections that change only some runs, for <see cref="Preview.Correction"/>. They are in keys, so a name never
/// changes.
/// </summary>
internal static class CorrectedRuns
{
    /// <summary>Steps end on the corners of a pulse.</summary>
    public const string Corners = "corners";

    /// <summary>The spacing, box or ceiling follows the potential.</summary>
    public const string Potential = "follows-potential";

    /// <summary>A trapped gas starts from its ground state.</summary>
    public const string Condensate = "condensate-start";

    /// <summary>A vortex where there are few atoms leaves the cloud whole.</summary>
    public const string ThinVortex = "thin-vortex";

    /// <summary>The I-region's mean field follows g, the reservoir and the release from the trap.</summary>
    public const string MeanField = "mean-field-follows";

    // The step is taken this long, in working units, while the field's modes are unknown.
    private const double LongStep = 0.5;

    // Planning looks no further for a corner.
    private const double MostSteps = 2e4;

    /// <summary>The names that apply, joined; null if none does.</summary>
    public static string? Of(params (string? Name, bool Applies)[] corrections) =>
        string.Join('+', corrections.Where(one => one is { Name: not null, Applies: true }).Select(one => one.Name))
            is { Length: > 0 } names
            ? names
            : null;

    /// <summary>Whether steps will end on a corner of these potentials between two times in ms.</summary>
    public static bool HaveCorners(IReadOnlyList<IPotential> parts, Gas? gas, double start, double end)
    {
        // One over the greatest kinetic energy. A foreseen cutoff may be too high.
        var step = gas switch
        {
            { Lattice: var (columns, rows), Box: var box } => 2
                / (Math.Pow(Math.PI * columns / box.Width, 2) + Math.Pow(Math.PI * rows / box.Height, 2)),
            { Cutoff: { } cutoff } => 2.5 / (cutoff * cutoff),
            _ => LongStep,
        };
        step *= (gas?.Units ?? Units.Rubidium87).Millisecond;
        return parts.Any(part =>
            part.Moves && part.Corners(start, Math.Min(end, start + MostSteps * step), step).Any()
        );
    }
}
