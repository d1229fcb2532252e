namespace CField.Observables;

/// <summary>
/// The free energy that a slow twist of the phase costs a lattice gas, as a density. With M sites along x,
///     ρ_s·area = ⟨N_C − M·N_edge⟩ − ⟨P_x²⟩/T,
/// averaged with the same along y. ε = k²/2 has a kink at the edge of the zone, whose column holds N_edge atoms.
/// There k_x is ±π/a alike, so that column adds to ⟨P_x²⟩ only its own fluctuations.
/// </summary>
[Plugin(
    "twist-response",
    "Measures how a lattice gas resists a twist of its phase, from which 'helicity' gives the superfluid density.",
    ResultsVersion = 1,
    Gives = "twist_response"
)]
internal sealed class TwistResponse : IObservable
{
    public double RelativeCost => 8;

    /// <summary>Whether the gas has what it takes: an even lattice in equilibrium.</summary>
    public static bool AppliesTo(Gas gas) =>
        gas is { Lattice: { } sites, Stationary: true, Temperature: > 0 } && sites.Columns % 2 + sites.Rows % 2 == 0;

    public static double Of(Sample sample)
    {
        var basis = sample.Spectrum().Basis;
        var sites = basis.Sites!.Value;
        var alongX = Along(sample, basis.Nx, basis.Kx, sites.Columns);
        var alongY = Along(sample, basis.Ny, basis.Ky, sites.Rows);
        return (alongX + alongY) / (2 * basis.Box.Area);
    }

    public void Measure(Sample sample, Measurements into)
    {
        sample.Gas.RequireUniform(instead: "central-g1");
        if (!AppliesTo(sample.Gas))
        {
            throw new NotApplicableException("it needs the lattice model in equilibrium; else use 'stiffness'");
        }

        into.Add(Quantities.TwistResponse, Of(sample));
    }

    // For Monte Carlo samples, equipartition turns ⟨P²⟩ into ⟨P·P̃⟩ + T·Σ k²·ñ_k/(ε_k + Δ), with P̃ = Σ k·ñ_k.
    // P̃ vanishes in Bogoliubov theory, so only the noise of what lies beyond that theory remains.
    private static double Along(Sample sample, ReadOnlySpan<int> index, ReadOnlySpan<double> waveNumber, int sites)
    {
        var field = sample.Spectrum();
        var occupations = sample.Occupations();
        var temperature = sample.Gas.Temperature!.Value;
        var gap = LowNoiseOccupations.Gap(sample.Gas);
        var energies = field.Basis.Energies;
        var atoms = 0.0;
        var momentum = 0.0;
        var lowNoiseMomentum = 0.0;
        var spread = 0.0;
        for (var i = 0; i < occupations.Length; i++)
        {
            var k = waveNumber[i];
            var onEdge = 2 * index[i] == -sites;
            atoms += onEdge ? (1 - sites) * occupations[i] : occupations[i];
            momentum += onEdge ? 0 : k * field.Amplitudes[i].Squared();
            lowNoiseMomentum += onEdge ? 0 : k * occupations[i];
            if (gap is not null)
            {
                // The sum over k ends at a kink, which adds Euler and Maclaurin's term to the edge's weight.
                var energy = energies[i] + gap.Value;
                var weight = onEdge ? 1 + (2 * k * k / energy - 3) / (3 * sites) : 1;
                spread += weight * temperature * k * k * occupations[i] / energy;
            }
            else if (onEdge)
            {
                // A thermal mode's variance is ⟨|c|⁴⟩/2.
                spread += k * k * occupations[i] * occupations[i] / 2;
            }
        }

        return atoms - (momentum * lowNoiseMomentum + spread) / temperature;
    }
}
