using System.Text.Json.Serialization;

namespace CField;

/// <summary>
/// What is known of the gas behind a set of samples, in working units. A user's files may leave most of it unknown.
/// </summary>
/// <param name="Box">The box, or the field of view.</param>
public sealed record Gas(Box Box)
{
    /// <summary>Whether the field wraps round the box.</summary>
    public bool Periodic { get; init; } = true;

    /// <summary>
    /// Whether the samples are meant to come from one equilibrium state, so that a drift deserves a warning.
    /// </summary>
    public bool Stationary { get; init; }

    /// <summary>
    /// Whether a simulation's samples follow one another in real time, as those of a Monte Carlo chain do not.
    /// </summary>
    public bool HasTime { get; init; } = true;

    /// <summary>Converts to nK and ms.</summary>
    public Units Units { get; init; } = Units.Rubidium87;

    /// <summary>
    /// Each component of a mixture, in the working units of its own mass; empty for a single gas. The mixture itself
    /// states only the box, the lattice, the temperature and the terms.
    /// </summary>
    public IReadOnlyList<Gas> Components { get; init; } = [];

    /// <summary>What the workflow calls this gas, if it is a component.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// For a component that others act on, their mean field Σ g_ab·n_C,b as far as it is uniform; else null.
    /// <see cref="ChemicalPotential"/> is less by this, so that the gap is 2g·n_C − μ_C as in a single gas.
    /// </summary>
    public double? PartnerField { get; init; }

    /// <summary>The place of a component among <see cref="Components"/>.</summary>
    /// <exception cref="InputException">There is none of that name. It blames <paramref name="option"/>.</exception>
    public int IndexOf(string component, string option) =>
        Components.Select(part => part.Name!).ToList() is var names && names.IndexOf(component) is >= 0 and var index
            ? index
            : throw new InputException(
                names.Count == 0
                    ? $"'{component}' should name a component, and this gas has no 'components'"
                    : $"there is no component '{component}'.{Spelling.Suggest(component, names)}",
                option
            );

    /// <summary>The dimensionless coupling g.</summary>
    public double? Coupling { get; init; }

    /// <summary>
    /// The equation's terms beyond the kinetic energy, the potential and g; empty for the plain gas. They are not
    /// stored: the host asks the source for them.
    /// </summary>
    [JsonIgnore]
    public IReadOnlyList<EquationTerm> Terms { get; init; } = [];

    /// <summary>What the terms add to g for the longest waves, at the gas's typical density.</summary>
    public double CouplingOfTerms { get; init; }

    /// <summary>∂μ/∂n of a condensate, which is g in the plain gas. It sets the healing length.</summary>
    [JsonIgnore]
    public double? EffectiveCoupling => Coupling + CouplingOfTerms;

    /// <summary>The temperature.</summary>
    public double? Temperature { get; init; }

    /// <summary>The c-field's chemical potential μ_C. The whole gas's is <see cref="Mu"/>.</summary>
    public double? ChemicalPotential { get; init; }

    /// <summary>What terms and excited axial levels add to a uniform gas's μ − μ_C, beyond 2g·n_I.</summary>
    public double MuShift { get; init; }

    /// <summary>
    /// The whole gas's chemical potential, μ = μ_C + 2g·n_I. A trapped c-field feels 2g·n_I(x) as a potential, so
    /// there the two are the same.
    /// </summary>
    [JsonIgnore]
    public double? Mu =>
        Cloud?.IRegionDensity is null
            ? ChemicalPotential + 2 * (Coupling ?? 0) * IRegionDensity + MuShift
            : ChemicalPotential;

    /// <summary>The cutoff K in 1/µm.</summary>
    public double? Cutoff { get; init; }

    /// <summary>The lattice, in the lattice model, which has no <see cref="Cutoff"/>.</summary>
    public LatticeSize? Lattice { get; init; }

    /// <summary>The modes of the field; null for a user's own grid. Building them takes time.</summary>
    public ModeBasis? Basis() =>
        Lattice is { } sites ? ModeBasis.Lattice(Box, sites).ForComponents(Components.Count)
        : Cutoff is { } cutoff ? ModeBasis.Circle(Box, cutoff)
        : null;

    /// <summary>The same gas in other modes.</summary>
    public Gas In(ModeBasis basis) => this with { Box = basis.Box, Cutoff = basis.Cutoff, Lattice = basis.Sites };

    /// <summary>
    /// The potential of a gas in an experiment, to be taken at a sample's time; else null. It is not stored.
    /// </summary>
    [JsonIgnore]
    public Trap? Trap { get; init; }

    /// <summary>
    /// The trap and the cloud in it; null without a potential. Densities here are then means over the box.
    /// </summary>
    public TrappedCloud? Cloud { get; init; }

    /// <summary>
    /// The position of the first grid point in µm. With a potential, positions count from the box's middle.
    /// </summary>
    public (double X, double Y) Origin() =>
        (Left ?? (Cloud is null ? 0 : -Box.Width / 2), Bottom ?? (Cloud is null ? 0 : -Box.Height / 2));

    /// <summary>The position of the first column in µm, in an image that was made from another gas.</summary>
    public double? Left { get; init; }

    /// <summary>The position of the first row, likewise.</summary>
    public double? Bottom { get; init; }

    /// <summary>The gas of an image of this one, whose field of view has the same middle. It holds all atoms.</summary>
    public Gas OfImage(Box view, bool periodic) =>
        this with
        {
            Box = view,
            Left = Origin().X + (Box.Width - view.Width) / 2,
            Bottom = Origin().Y + (Box.Height - view.Height) / 2,
            Periodic = periodic,
            Cloud = null,
            Lattice = null,
            Cutoff = null,
            CFieldDensity = periodic ? Density : null,
            IRegionDensity = 0,
            AxialDensity = 0,
            Terms = [],
            Components = [],
            Trap = null,
            VacuumOccupation = 0,
        };

    /// <summary>The mean c-field density n_C in 1/µm².</summary>
    public double? CFieldDensity { get; init; }

    /// <summary>The I-region density n_I in 1/µm².</summary>
    public double IRegionDensity { get; init; }

    /// <summary>The part of a uniform gas's n_I that is in excited levels of the tight trap.</summary>
    public double AxialDensity { get; init; }

    /// <summary>
    /// The atoms that truncated-Wigner noise has added to each mode: ½ or 0. Densities and occupations subtract it.
    /// </summary>
    public double VacuumOccupation { get; init; }

    /// <summary>The oscillator length a_z of the tight trap, in µm.</summary>
    public double? AxialLength { get; init; }

    /// <summary>The total density n_C + n_I.</summary>
    public double? Density => CFieldDensity + IRegionDensity;

    /// <summary>λ = √(2π/T), in µm.</summary>
    public double? ThermalWavelength => Temperature is > 0 and var t ? Math.Sqrt(2 * Math.PI / t) : null;

    /// <summary>ξ = 1/√(g·n), in µm.</summary>
    public double? HealingLength => EffectiveCoupling * Density is > 0 and var energy ? 1 / Math.Sqrt(energy) : null;
}
