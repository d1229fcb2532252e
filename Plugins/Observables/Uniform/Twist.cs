using System.Numerics;

namespace CField.Observables;

/// <summary>
/// The free energy that a slow twist of the phase costs a lattice gas, as a density. With M sites along x,
///     ρ_s·area = ⟨N_C − M·N_edge⟩ − ⟨P_x²⟩/T.
/// ε = k²/2 has a kink at the edge of the zone, whose column holds N_edge atoms. There k_x is ±π/a alike, so that
/// column adds to ⟨P_x²⟩ only its own fluctuations. A periodic potential leaves the formula as it is.
/// A hopping lattice has no kink. There each atom counts with ∂²ε/∂k² = cos k·a, and moves at ∂ε/∂k = sin(k·a)/a.
/// </summary>
internal static class Twist
{
    // N_C less the twist's response, for a unit of area.
    private const string AlongX = "lag_x";
    private const string AlongY = "lag_y";

    /// <summary>Whether the gas has what it takes: an even lattice in equilibrium.</summary>
    public static bool AppliesTo(Gas gas) =>
        gas is { Lattice: { } sites, Stationary: true, Temperature: > 0 } && sites.Columns % 2 + sites.Rows % 2 == 0;

    public static void Require(Gas gas)
    {
        if (!AppliesTo(gas))
        {
            throw new NotApplicableException("it needs the lattice model in equilibrium; else use 'stiffness'");
        }
    }

    public static bool WasMeasured(Averages averages) => averages.Has(AlongX);

    public static void Measure(Sample sample, Measurements into)
    {
        var basis = sample.Spectrum().Basis;
        var (sites, atoms) = (basis.Sites!.Value, sample.Occupations().Sum());
        into.Add(AlongX, (atoms - Along(sample, basis.Nx, basis.Kx, sites.Columns)) / basis.Box.Area);
        into.Add(AlongY, (atoms - Along(sample, basis.Ny, basis.Ky, sites.Rows)) / basis.Box.Area);
    }

    /// <summary>ρ_s of one sample, averaged over both directions.</summary>
    public static double Stiffness(Sample sample)
    {
        var basis = sample.Spectrum().Basis;
        var (columns, rows) = basis.Sites!.Value;
        return (Along(sample, basis.Nx, basis.Kx, columns) + Along(sample, basis.Ny, basis.Ky, rows))
            / (2 * basis.Box.Area);
    }

    /// <summary>P_x + i·P_y, without the edge of the zone.</summary>
    public static Complex Momentum(ModeField field)
    {
        var (basis, sum) = (field.Basis, Complex.Zero);
        var (alongX, alongY) = (Hops(basis, basis.Kx[0], 2 * basis.MaxX), Hops(basis, basis.Ky[0], 2 * basis.MaxY));
        for (var i = 0; i < basis.Count; i++)
        {
            var x = alongX?[basis.Nx[i] + basis.MaxX].Speed ?? (basis.Nx[i] == -basis.MaxX ? 0 : basis.Kx[i]);
            var y = alongY?[basis.Ny[i] + basis.MaxY].Speed ?? (basis.Ny[i] == -basis.MaxY ? 0 : basis.Ky[i]);
            sum += field.Amplitudes[i].Squared() * new Complex(x, y);
        }

        return sum;
    }

    /// <summary>The whole gas's mean density in the box.</summary>
    public static Estimate Density(StepInput source) =>
        source.Find(Quantities.Density)?.Estimate
        ?? source
            .Find(Quantities.CFieldAtoms)
            ?.Estimate.Map(atoms => atoms / source.Gas!.Box.Area + source.Gas.IRegionDensity)
        ?? source.Gas!.Density!.Value;

    /// <summary>
    /// ρ_n along x and along y, with the I-region. In a cold gas it is so small that only it keeps its digits.
    /// </summary>
    public static (Estimate X, Estimate Y) NormalDensities(Averages averages, StepInput source)
    {
        var (gas, cold) = (source.Gas!, ColdGas.Of(source.Gas));
        Estimate Whole(Estimate lag)
        {
            var matched = lag + gas.IRegionDensity - gas.AxialDensity;
            return (cold?.NormalDensity(matched) ?? matched) + gas.AxialDensity;
        }

        return (Whole(averages[AlongX]), Whole(averages[AlongY]));
    }

    public static Estimate NormalDensity(Averages averages, StepInput source)
    {
        var (x, y) = NormalDensities(averages, source);
        return (x + y) / 2;
    }

    /// <summary>ρ_s, averaged over both directions.</summary>
    public static Estimate Response(Averages averages, StepInput source) =>
        Density(source) - NormalDensity(averages, source);

    // ∂ε/∂k and ∂²ε/∂k² along a side of a hopping lattice, from its first wave number −π/a; else null.
    private static (double Speed, double Curvature)[]? Hops(ModeBasis basis, double first, int sites) =>
        basis.Sites?.Dispersion == Dispersion.Hopping
            ?
            [
                .. Enumerable
                    .Range(-sites / 2, sites)
                    .Select(n => (-first / Math.PI * double.SinPi(2.0 * n / sites), double.CosPi(2.0 * n / sites))),
            ]
            : null;

    // For Monte Carlo samples, equipartition turns ⟨P²⟩ into ⟨P·P̃⟩ + T·Σ k²·ñ_k/(ε_k + Δ), with P̃ = Σ k·ñ_k.
    // P̃ vanishes in Bogoliubov theory, so only the noise of what lies beyond that theory remains.
    private static double Along(Sample sample, ReadOnlySpan<int> index, ReadOnlySpan<double> waveNumber, int sites)
    {
        var field = sample.Spectrum();
        var occupations = sample.Occupations();
        var temperature = sample.Gas.Temperature!.Value;
        var gap = LowNoiseOccupations.Gap(sample.Gas);
        var energies = field.Basis.Energies;
        var hops = Hops(field.Basis, waveNumber[0], sites);
        var atoms = 0.0;
        var momentum = 0.0;
        var lowNoiseMomentum = 0.0;
        var spread = 0.0;
        for (var i = 0; i < occupations.Length; i++)
        {
            var (k, curvature) = hops is null ? (waveNumber[i], 1) : hops[index[i] + sites / 2];
            var onEdge = 2 * index[i] == -sites && hops is null;
            atoms += onEdge ? (1 - sites) * occupations[i] : curvature * occupations[i];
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
