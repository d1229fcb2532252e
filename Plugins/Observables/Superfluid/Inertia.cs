namespace CField.Observables;

/// <summary>
/// The superfluid fraction of a warm gas in a round trap, from its response to a slow turn:
///     f_s = [∫ w²·r²·(n_C − n_edge) − ⟨L_w²⟩/T] / ∫ r²·n,    L_w = ∫ w·(r × j).
/// A normal gas adds nothing to the numerator but noise, so the window w falls to 0 beyond the degenerate gas. The
/// empty box then does not count.
/// </summary>
internal sealed class Inertia
{
    private const string Stiffness = "turning_stiffness";
    private const string Classical = "classical_inertia";

    // No superfluid lies where n·λ² is below this.
    private const double Thin = 0.7;

    private readonly Complex[] places;
    private readonly double[] window;
    private readonly double[] edge;

    public Inertia(Gas gas, Complex centre)
    {
        var (cField, iRegion, wavelength) = (
            gas.Cloud!.CFieldDensity!,
            gas.Cloud.IRegionDensity!,
            gas.ThermalWavelength!.Value
        );
        places = [.. cField.Values.Select((_, i) => cField.Place(i) - centre)];
        edge = WholeGas.EdgeDensity(gas)!.Values;

        var radii = Array.ConvertAll(places, z => z.Magnitude);
        var rings = Zones.Rings(radii, cField.Dx);
        var profile = rings.Mean([.. cField.Values.Zip(iRegion.Values, (a, b) => a + b)]);
        var least = Math.Min(Thin / (wavelength * wavelength), profile.Max() / 2);
        var room = Math.Min(gas.Box.Width / 2 - Math.Abs(centre.Real), gas.Box.Height / 2 - Math.Abs(centre.Imaginary));
        var inner = Math.Min(rings.Mean(radii)[Array.FindLastIndex(profile, n => n > least)], room - 2 * cField.Dx);
        var outer = Math.Min(inner + Math.Max(2 * wavelength, 4 * cField.Dx), room);
        window = Array.ConvertAll(radii, r =>
            Math.Pow(double.CosPi(Math.Clamp((r - inner) / (outer - inner), 0, 1) / 2), 2)
        );
    }

    public void Measure(Sample sample, Measurements into)
    {
        var (psi, current, density) = (sample.Field(), sample.Current(), sample.TotalDensity().Values);
        var (atoms, turning, classical, cell) = (0.0, 0.0, 0.0, psi.Dx * psi.Dy);
        for (var i = 0; i < places.Length; i++)
        {
            atoms += window[i] * window[i] * places[i].Squared() * (psi.Values[i].Squared() - edge[i]) * cell;
            turning += window[i] * places[i].Cross(current[i]) * cell;
            classical += places[i].Squared() * density[i] * cell;
        }

        into.Add(Stiffness, atoms - turning * turning / sample.Gas.Temperature!.Value);
        into.Add(Classical, classical);
    }

    public static Estimate Fraction(Averages averages, StepInput source)
    {
        var outside = WholeGas.Of(source).Outside;
        return averages[Stiffness]
            / (averages[Classical] + (outside?.Atoms * (outside?.MeanSquare.X + outside?.MeanSquare.Y) ?? 0));
    }
}
