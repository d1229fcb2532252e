namespace CField.Observables;

/// <summary>
/// With ψ = √n·e^{iθ}, the kinetic energy ∫|∇ψ|²/2 is ∫|w|²/2 for the flow w = √n·∇θ, plus the quantum pressure
/// ∫|∇√n|²/2. In k-space w splits into its part along k, which is sound, and its part across k, which is vortices.
/// Uniform flow counts as incompressible. w jumps at a core, so the spectra feel the grid near k = π/pitch.
/// </summary>
[Plugin(
    "kinetic-spectra",
    "Splits the kinetic energy of the flow into compressible and incompressible parts, with their spectra.",
    ResultsVersion = 1,
    Method = "The density-weighted velocity was split into its compressible and incompressible parts.",
    Reference = "C. Nore, M. Abid and M. E. Brachet, Phys. Rev. Lett. 78, 3896 (1997)",
    Gives = "E_compressible E_incompressible E_quantum k compressible incompressible"
)]
internal sealed class KineticSpectra : IObservable
{
    // All samples of a source have one grid.
    private ModeBasis? gridModes;

    public double RelativeCost => 40;

    public void Measure(Sample sample, Measurements into)
    {
        sample.Gas.Require(Assumptions.FreeDispersion);
        // A lattice's own sites are too few for a product of fields.
        var psi = sample.Modes?.Basis.Sites is var (columns, rows)
            ? sample.Field(2 * columns, 2 * rows)
            : sample.Field();
        if (gridModes?.Count != psi.Values.Length || gridModes.Box != psi.Box)
        {
            gridModes = ModeBasis.OfGrid(psi.Box, psi.Columns, psi.Rows);
        }

        // A cloud that ends inside its frame has the same transform whether the frame wraps or not.
        var modes = sample.Modes ?? (sample.Gas.Periodic ? sample.Spectrum() : psi.ToModes(gridModes));
        if (modes.Norm() == 0)
        {
            into.Skip("it holds no atoms");
            return;
        }

        // A field from a file is projected inside its cutoff, so that ψ and its modes agree.
        if (sample.Gas.Cutoff is not null && sample.Modes is null)
        {
            psi = modes.ToGrid(psi.Columns, psi.Rows);
        }

        var wx = Flow(modes, modes.Basis.Kx, psi);
        var wy = Flow(modes, modes.Basis.Ky, psi);

        // Rings of |k|, out to the corner of the grid's zone, collect the energy per atom in nK.
        var width = 2 * Math.PI / psi.Box.ShortSide;
        var rings = (int)Math.Round(double.Hypot(Math.PI / psi.Dx, Math.PI / psi.Dy) / width) + 2;
        var compressible = new double[rings];
        var incompressible = new double[rings];
        var perAtom = sample.Gas.Units.Nanokelvin / modes.Norm();
        for (var i = 0; i < gridModes.Count; i++)
        {
            var (kx, ky) = (gridModes.Kx[i], gridModes.Ky[i]);
            var k = Math.Sqrt(2 * gridModes.FreeEnergies[i]);

            // |k·w|²/k² and |k × w|²/k².
            var along = k == 0 ? 0 : (kx * wx[i] + ky * wy[i]).Squared() / (k * k);
            var across = k == 0 ? wx[i].Squared() + wy[i].Squared() : (kx * wy[i] - ky * wx[i]).Squared() / (k * k);
            var ring = (int)Math.Round(k / width);
            compressible[ring] += perAtom * along / (2 * width);
            incompressible[ring] += perAtom * across / (2 * width);
        }

        // The spectra are for one atom, and integrate over k to the two energies.
        double[] waveNumbers = [.. Enumerable.Range(0, rings).Select(ring => ring * width)];
        var sound = compressible.Sum() * width;
        var vortices = incompressible.Sum() * width;
        into.Add("k [/um]", waveNumbers, "compressible [nK um]", compressible);
        into.Add("k [/um]", waveNumbers, "incompressible [nK um]", incompressible);
        into.Add("E_compressible [nK]", sound);
        into.Add("E_incompressible [nK]", vortices);
        into.Add("E_quantum [nK]", perAtom * modes.KineticEnergy() - sound - vortices);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        if (source.Gas is { VacuumOccupation: > 0 })
        {
            result.Notes.Add("The energies include those of the vacuum noise, which cannot be subtracted from a flow.");
        }

        return result;
    }

    // One component of w = Im(ψ*·∇ψ)/|ψ|, as mode amplitudes.
    private Complex[] Flow(ModeField modes, ReadOnlySpan<double> k, Grid<Complex> psi)
    {
        var w = modes.Derivative(k).ToGrid(psi.Columns, psi.Rows);
        for (var i = 0; i < psi.Values.Length; i++)
        {
            var value = psi.Values[i];
            w.Values[i] =
                value == 0 ? 0 : (Complex.Conjugate(value) * w.Values[i]).Imaginary / Math.Sqrt(value.Squared());
        }

        return w.ToModes(gridModes!).Amplitudes;
    }
}
