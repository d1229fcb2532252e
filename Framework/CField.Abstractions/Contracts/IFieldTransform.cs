using System.Numerics;

namespace CField;

/// <summary>
/// Gives a sample's field in either form, for the host to hand to other programs. The host uses the one named
/// <c>fft</c>. A C# plugin has no need of it: CField.Numerics offers <c>Field()</c> and <c>Spectrum()</c>.
/// </summary>
public interface IFieldTransform
{
    /// <summary>
    /// ψ[y, x] in 1/µm, on the sample's own grid or else on one of the given size. The next call may overwrite it.
    /// </summary>
    /// <exception cref="NotApplicableException">The sample is an image, or cannot move to that grid.</exception>
    Grid<Complex> OnGrid(Sample sample, LatticeSize? size);

    /// <summary>The amplitudes of the field's plane waves.</summary>
    /// <exception cref="NotApplicableException">The sample is an image, or is not periodic.</exception>
    ModeField InModes(Sample sample);

    /// <summary>A periodic field, projected on a basis.</summary>
    ModeField InModes(Grid<Complex> field, ModeBasis basis) => throw new NotSupportedException();

    /// <summary>The whole gas's density in 1/µm², and its atoms, which count those outside the box too.</summary>
    (Grid<double> Density, double Atoms) Density(Sample sample) => throw new NotSupportedException();

    /// <summary>The whole gas's n(k) in µm², with k = 0 at [rows/2, columns/2].</summary>
    Grid<double> MomentumDensity(Sample sample) => throw new NotSupportedException();
}
