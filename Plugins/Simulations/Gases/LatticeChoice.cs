using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Chooses a lattice for a gas. Everything is in working units.</summary>
internal static class LatticeChoice
{
    private const int MostSites = 1 << 20;
    private const int FewestAlongSide = 8;

    // A spacing that was rounded when it was typed still gives the lattice that was meant.
    private const double Slack = 0.02;

    /// <summary>
    /// The zone reaches ε = T, beyond which atoms hardly interact, and a ≤ ξ keeps vortices from being pinned.
    /// At T = 0 only the cores set the scale, and a = ξ/2.
    /// </summary>
    /// <param name="temperature">T.</param>
    /// <param name="meanField">The greatest g·n, which is 1/ξ².</param>
    public static double Spacing(double temperature, double meanField)
    {
        var healingLength = 1 / Math.Sqrt(meanField);
        return temperature > 0 ? Math.Min(Math.PI / Math.Sqrt(2 * temperature), healingLength) : healingLength / 2;
    }

    /// <summary>
    /// The spacing in a frame that turns, whose zone must also hold the speed Ω·r of the cloud's rim.
    /// </summary>
    public static double Turning(double spacing, double rotation, Box box)
    {
        var speed = Math.Abs(rotation) * Math.Max(box.Width, box.Height) / 3;
        return Math.Min(spacing, Math.PI / (0.8 * Math.PI / spacing + speed));
    }

    /// <summary>The cutoff of the circle that holds as many classical atoms as a lattice does.</summary>
    public static double EquivalentCutoff(double spacing) => 1.12 * Math.PI / spacing;

    /// <summary>The inverse of <see cref="EquivalentCutoff"/>.</summary>
    public static double EquivalentSpacing(double cutoff) => EquivalentCutoff(cutoff);

    public static bool IsAllowed(Box box, double spacing) => SitesNeeded(box, spacing) <= MostSites;

    /// <summary>The fewest sites that transform fast and are at most this far apart.</summary>
    /// <exception cref="InputException">The lattice is past the limit. It blames <paramref name="option"/>.</exception>
    public static LatticeSize Sites(Box box, double spacing, string option = "spacing")
    {
        if (!IsAllowed(box, spacing))
        {
            throw new InputException(
                Invariant($"a box of {box.Width:G6} um x {box.Height:G6} um with a spacing of {spacing:G3} um needs ")
                    + Invariant($"{SitesNeeded(box, spacing):N0} sites, and the limit is {MostSites:N0}; ")
                    + "use a smaller box or a wider spacing",
                option
            );
        }

        return new(AlongSide(box.Width / spacing), AlongSide(box.Height / spacing));
    }

    /// <summary>The lattice with about a factor fewer sites along each side.</summary>
    public static LatticeSize Coarsen(LatticeSize sites, double factor)
    {
        // 24 sites halve to 16, the next size that transforms fast.
        var coarse = new LatticeSize(AlongSide(sites.Columns / factor), AlongSide(sites.Rows / factor));
        return (long)coarse.Columns * coarse.Rows <= MostSites
            ? coarse
            : throw new InputException(Invariant($"this gives over {MostSites:N0} sites, the limit"), "spacingFactor");
    }

    /// <summary>Warns of a lattice that is much coarser than the gas needs, unless it is so as a test.</summary>
    public static void Describe(ModeBasis basis, double temperature, double meanField, double factor, StepResult result)
    {
        var needed = Spacing(temperature, meanField);
        if (basis.Sites is { } sites && factor == 1 && SpacingOf(basis.Box, sites) > 1.25 * needed)
        {
            result.Warnings.Add(
                Invariant(
                    $"The lattice is {SpacingOf(basis.Box, sites) / needed:F1} times as coarse as this gas needs. "
                ) + "At twice, μ is off by 1 to 4%, and ρ_s by up to 7% near the transition. Set 'spacing' to auto."
            );
        }
    }

    /// <summary>The wider of the two spacings.</summary>
    public static double SpacingOf(Box box, LatticeSize sites) =>
        Math.Max(box.Width / sites.Columns, box.Height / sites.Rows);

    /// <summary>
    /// About the seconds for one nonlinear term. The projected model's grid has a pitch of π/2K. A lattice of that
    /// pitch has no empty lines to skip, and five times the modes to sum between transforms.
    /// </summary>
    public static double SecondsPerEvaluation(Box box, double spacing) =>
        2.5 * MachineSpeed.SecondsPerCubicTerm(box, Math.PI / (2 * spacing));

    private static double SitesNeeded(Box box, double spacing) =>
        Math.Max(box.Width / spacing, FewestAlongSide) * Math.Max(box.Height / spacing, FewestAlongSide);

    private static int AlongSide(double wanted)
    {
        var least = (int)Math.Ceiling(wanted * (1 - Slack));
        return least <= FewestAlongSide ? FewestAlongSide : Fourier.GoodSize(least);
    }
}
