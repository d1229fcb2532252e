namespace CField;

/// <summary>
/// The values and columns that built-in plugins pass each other. A plugin that gives or looks up one of these can stand
/// in for the built-in one.
/// </summary>
public static class Quantities
{
    /// <summary>The box's side along x.</summary>
    public static Label BoxSide { get; } = "box [um]";

    /// <summary>The temperature.</summary>
    public static Label Temperature { get; } = "T [nK]";

    /// <summary>The whole gas's chemical potential.</summary>
    public static Label ChemicalPotential { get; } = "mu [nK]";

    /// <summary>The projected model's cutoff K.</summary>
    public static Label Cutoff { get; } = "cutoff [/um]";

    /// <summary>The lattice model's spacing.</summary>
    public static Label Spacing { get; } = "spacing [um]";

    /// <summary>All atoms.</summary>
    public static Label Atoms { get; } = "N";

    /// <summary>The atoms in the c-field.</summary>
    public static Label CFieldAtoms { get; } = "N_C";

    /// <summary>The atoms in the I-region.</summary>
    public static Label IRegionAtoms { get; } = "N_I";

    /// <summary>The total density.</summary>
    public static Label Density { get; } = "n [/um^2]";

    /// <summary>The c-field's density.</summary>
    public static Label CFieldDensity { get; } = "n_C [/um^2]";

    /// <summary>The condensate fraction.</summary>
    public static Label CondensateFraction { get; } = "f_c";

    /// <summary>The superfluid fraction.</summary>
    public static Label SuperfluidFraction { get; } = "f_s";

    /// <summary>ρ_s·λ², which is 4 at the transition.</summary>
    public static Label SuperfluidPhaseSpaceDensity { get; } = "rho_s_lambda2";

    /// <summary>The response of a lattice gas to a twist of its phase, as a density.</summary>
    public static Label TwistResponse { get; } = "twist_response [/um^2]";

    /// <summary>The exponent in g¹ ∝ r^−α.</summary>
    public static Label DecayExponent { get; } = "alpha";

    /// <summary>n·λ² at the transition.</summary>
    public static Label CriticalPhaseSpaceDensity { get; } = "n_lambda2";

    /// <summary>A column of distances, or of radii from the centre of a cloud.</summary>
    public static Label Radius { get; } = "r [um]";

    /// <summary>A column of the external potential.</summary>
    public static Label Potential { get; } = "V [nK]";

    /// <summary>A column of wave numbers.</summary>
    public static Label WaveNumber { get; } = "k [/um]";

    /// <summary>A column of the current's correlation along k.</summary>
    public static Label LongitudinalCurrent { get; } = "chi_l";

    /// <summary>A column of the current's correlation across k.</summary>
    public static Label TransverseCurrent { get; } = "chi_t";

    /// <summary>A column of the number of modes behind each row.</summary>
    public static Label ModesInShell { get; } = "modes_in_shell";
}
