using System.Globalization;
using static System.FormattableString;

namespace CField.Simulations;

/// <summary>The atoms and how they interact. Their confinement ties in by g = √(8π)·a/a_z.</summary>
/// <param name="Units">The working units for their mass.</param>
/// <param name="Coupling">g.</param>
/// <param name="AxialLength">a_z in µm, where the options determine it.</param>
internal sealed record Species(Units Units, double Coupling, double? AxialLength)
{
    public const double StrongestCoupling = 3;

    private const double UsualCoupling = 0.15;

    /// <summary>The equation's further terms.</summary>
    public IReadOnlyList<EquationTerm> Terms { get; init; } = [];

    /// <summary>Whether the equation is linear.</summary>
    public bool IsIdeal => Coupling == 0 && Terms.All(term => term is RotationTerm);

    /// <summary>Ω of the frame.</summary>
    public double Rotation => Terms.Rotation(Units);

    /// <summary>Whether the workflow states the tight trap, which is else only implied by g.</summary>
    public bool HasAxialTrap { get; private init; }

    /// <summary>Why the options may not mean what the user expects.</summary>
    private string? Doubt { get; init; }

    public static Species Of(AtomOptions options)
    {
        var atom = Atom.Named(options.Atom);
        var units = new Units(options.Mass ?? atom.Mass);
        var product =
            Math.Sqrt(8 * Math.PI)
            * (options.ScatteringLength ?? (options.Mass is null ? atom.ScatteringLength : null));
        if (options.AxialFrequency is not { } frequency)
        {
            var given = options.G ?? UsualCoupling;
            return new(units, given, given > 0 ? product / given : null);
        }

        if (options.G is not null && options.ScatteringLength is not null)
        {
            throw new InputException(
                "'scatteringLength' and 'axialFrequency' determine g, so give at most two of the three, "
                    + "or set g to auto",
                "g"
            );
        }

        var axialLength = 1 / Math.Sqrt(2 * Math.PI * frequency * units.Millisecond / 1000);
        var fromTrap = product / axialLength;
        var coupling = options.G
            ?? fromTrap
            ?? throw new InputException(
                "this atom has no scattering length of its own, so 'axialFrequency' needs 'scatteringLength' or 'g'",
                "axialFrequency"
            );
        var doubt =
            fromTrap is { } own && Math.Abs(coupling / own - 1) > 0.02
                ? Invariant($"g stays at {coupling:G3}, although {atom.Name} in a trap of {frequency:G4} Hz ")
                    + Invariant($"has {own:G3} unless ")
                    + "its scattering length is tuned. Set g to auto for the trap to decide it."
                : null;
        return coupling <= StrongestCoupling
            ? new(units, coupling, axialLength) { Doubt = doubt, HasAxialTrap = true }
            : throw new InputException(
                Invariant(
                    $"this trap and scattering length give g = {coupling:G3}, and the limit is {StrongestCoupling}"
                ),
                "axialFrequency"
            );
    }

    /// <summary>
    /// The time between samples in working units. It is rounded to 12 digits, so that runs of different lengths agree
    /// on it.
    /// </summary>
    public double Interval(double milliseconds) =>
        double.Parse(milliseconds.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        / Units.Millisecond;

    public void Describe(StepResult result)
    {
        var trap = AxialLength is { } length ? Invariant($" The tight trap has a_z = {length:G3} µm.") : "";
        result.Notes.Add(Invariant($"The atoms have a mass of {Units.Mass:G5} u, and g = {Coupling:G4}.{trap}"));
        if (Doubt is not null)
        {
            result.Warnings.Add(Doubt);
        }
    }

    /// <summary>These atoms with a workflow's terms.</summary>
    public Species With(IReadOnlyList<ITerm> terms, Box box) =>
        this with
        {
            Terms = TermChoice.Of(terms, Units, AxialLength, box),
        };

    public UniformTerms Interactions(Box box) => new(Coupling, Terms, box, Units);

    /// <summary>The equation in no potential, with terms that move held as they are at t = 0.</summary>
    public Dynamics AtRest(ModeBasis basis) => new(basis, Coupling) { Units = Units, Terms = Terms.Held() };

    /// <summary>The gas, whose densest part has about this density.</summary>
    public Gas GasIn(Resolution resolution, double density) =>
        resolution.Holding(
            new(resolution.Box)
            {
                Units = Units,
                Coupling = Coupling,
                AxialLength = AxialLength,
                Terms = Terms,
                CouplingOfTerms =
                    Terms.Count > 0 && density > 0 ? Interactions(resolution.Box).Stiffness(density) - Coupling : 0,
            }
        );
}
