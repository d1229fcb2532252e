namespace CField;

/// <summary>What the values of an image are.</summary>
public enum ImageKind
{
    /// <summary>Atoms in a µm², as they are.</summary>
    Density,

    /// <summary>Atoms in a µm², as a camera saw them: with noise, and perhaps in another place in each shot.</summary>
    MeasuredDensity,

    /// <summary>ln(probe/atoms).</summary>
    OpticalDensity,

    /// <summary>Anything else, such as a camera's counts or fringes seen from the side.</summary>
    Other,
}
