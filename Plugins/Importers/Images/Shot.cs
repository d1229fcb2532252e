namespace CField.Importers;

/// <summary>An image before it is cropped. An optical density has marks on the pixels that cannot be trusted.</summary>
internal sealed record Shot(double[] Values, Flaw[]? Flaws);

internal enum Flaw : byte
{
    None,

    /// <summary>The probe frame is no brighter than the dark frame: a dead pixel, or one outside the beam.</summary>
    Unlit,

    /// <summary>No light passed the atoms.</summary>
    Opaque,

    /// <summary>The camera's count is at its ceiling.</summary>
    Saturated,
}
