// The energy of the flow is
//     E = ∫ |w|²/2 d²x,    w = √n·v.
// In k-space it is split into the part of w along k (compressible: sound) and the part across it (incompressible:
// vortices). Uniform flow counts as incompressible, and quantum pressure is left out.
// w jumps at a vortex core, so the spectra feel the grid at wave numbers near π/pitch.
[Plugin("kinetic-spectra", "Splits the kinetic energy of the flow into compressible and incompressible spectra.")]
public sealed class KineticSpectra : IObservable
{
    // All samples of a source have one grid.
    private ModeBasis? gridModes;

    public double RelativeCost => 40;

    public void Measure(Sample sample, Measurements into)
    {
        var modes = sample.Spectrum();
        var psi = sample.Field();
        var basis = gridModes ??= ModeBasis.OfGrid(psi.Box, psi.Columns, psi.Rows);
        Complex[] wx = Flow(modes, modes.Basis.Kx.ToArray(), psi, basis);
        Complex[] wy = Flow(modes, modes.Basis.Ky.ToArray(), psi, basis);

        var width = 2 * Math.PI / psi.Box.ShortSide;
        var rings = (int)Math.Round(double.Hypot(Math.PI / psi.Dx, Math.PI / psi.Dy) / width) + 2;
        double[] compressible = new double[rings];
        double[] incompressible = new double[rings];
        var perAtom = sample.Gas.Units.Nanokelvin / (2 * modes.Norm() * width);
        for (var i = 0; i < basis.Count; i++)
        {
            double kx = basis.Kx[i];
            double ky = basis.Ky[i];
            double k = double.Hypot(kx, ky);
            var (along, across) =
                k == 0
                    ? (0, double.Hypot(wx[i].Magnitude, wy[i].Magnitude))
                    : ((kx * wx[i] + ky * wy[i]).Magnitude / k, (kx * wy[i] - ky * wx[i]).Magnitude / k);
            var ring = (int)Math.Round(k / width);
            compressible[ring] += perAtom * along * along;
            incompressible[ring] += perAtom * across * across;
        }

        // The spectra are for one atom, and integrate over k to the two energies.
        double[] waveNumbers = [.. Enumerable.Range(0, rings).Select(ring => ring * width)];
        into.Add("k [/um]", waveNumbers, "compressible [nK um]", compressible);
        into.Add("k [/um]", waveNumbers, "incompressible [nK um]", incompressible);
        into.Add("E_compressible [nK]", compressible.Sum() * width);
        into.Add("E_incompressible [nK]", incompressible.Sum() * width);
    }

    // One component of w = Im(ψ*·∇ψ)/|ψ|, as mode amplitudes.
    private static Complex[] Flow(ModeField modes, double[] k, Grid<Complex> psi, ModeBasis basis)
    {
        Complex[] derivative = [.. modes.Amplitudes.Zip(k, (c, component) => new Complex(0, component) * c)];
        var gradient = new ModeField(modes.Basis, derivative).ToGrid(psi.Columns, psi.Rows);
        static Complex FlowAt(Complex value, Complex slope) =>
            value == 0 ? 0 : (Complex.Conjugate(value) * slope).Imaginary / value.Magnitude;

        Complex[] w = [.. psi.Values.Zip(gradient.Values, FlowAt)];
        return (psi with { Values = w }).ToModes(basis).Amplitudes;
    }
}
