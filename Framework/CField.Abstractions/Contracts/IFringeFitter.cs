namespace CField;

/// <summary>Finds matter-wave fringes in an absorption image, from the image alone.</summary>
public interface IFringeFitter
{
    /// <summary>Fits G(z)·[1 + c(x)·cos(2πz/D + θ(x))] plus a constant.</summary>
    /// <exception cref="NotApplicableException">The image holds no such fringes.</exception>
    FringeProfile Fit(Grid<double> image);
}

/// <summary>Fringes along x, one entry for each column of the image. Both are NaN in a column without atoms.</summary>
/// <param name="Pitch">The distance between columns, in µm.</param>
/// <param name="Contrast">c(x).</param>
/// <param name="Phase">θ(x) in radians, with z measured from <paramref name="Centre"/>.</param>
/// <param name="Spacing">D in µm.</param>
/// <param name="Centre">The centre of the envelope G, in µm from row 0.</param>
/// <param name="Width">The envelope's standard deviation, in µm.</param>
public sealed record FringeProfile(
    double Pitch,
    double[] Contrast,
    double[] Phase,
    double Spacing,
    double Centre,
    double Width
)
{
    /// <summary>
    /// For each column, the standard error of the real or the imaginary part of c·e^{iθ}; null if the fitter does not
    /// know it.
    /// </summary>
    public double[]? Noise { get; init; }
}

/// <summary>Finds the sharp steps in the fringe phase that free vortices leave.</summary>
public interface IDislocationDetector
{
    /// <summary>The positions of the dislocations, in µm from column 0.</summary>
    /// <exception cref="NotApplicableException">The profile is too coarse to show one.</exception>
    IReadOnlyList<double> Find(FringeProfile profile);
}
