using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>
/// S(k) = ⟨|δn_k|²⟩/N. A classical field gives T·χ(k)/n, without the zero-point noise that takes S to 1 at large k.
/// That is restored as for one mode at each k, whose frequency the f-sum rule fixes:
///     ω² = n·k²/χ(k),    S = (ε_k/ω)·coth(ω/2T).
/// This is exact as k → 0, and for a Bogoliubov gas at every k. Images and regions go to <see cref="DensitySpectrum"/>.
/// </summary>
[Plugin(
    "structure-factor",
    "Measures the static structure factor S(k) of a uniform gas, of a flat region, or of images.",
    ResultsVersion = 2,
    Method = "The static structure factor is the power spectrum of the density. A classical field's was given the "
        + "zero-point noise of one mode for each wave number.",
    Gives = "k S S_C n_mean S_floor"
)]
internal sealed class StructureFactor(StructureFactor.Options options) : IObservable
{
    private const string Power = "power";
    private const int MostRings = 150;

    // With more of the atoms than this outside the c-field, or counted too often in it, one mode is a poor account.
    private const double ThermalShare = 0.25;

    private static readonly ConditionalWeakTable<ModeBasis, Probe> Probes = [];

    public double RelativeCost => 8;

    public void Measure(Sample sample, Measurements into)
    {
        if (sample.Image is not null || options != new Options())
        {
            new DensitySpectrum(options).Measure(sample, into);
            return;
        }

        Region.RequireUniform(sample.Gas);
        var field = sample.Spectrum();
        var (basis, rings) = ProbeOf(field.Basis);
        var waves = sample.Field().Map(psi => (Complex)psi.Squared()).ToModes(basis).Amplitudes;
        into.Add(
            Quantities.WaveNumber,
            rings.WaveNumbers.AsSpan(1),
            Power,
            rings.Mean(i => waves[i].Squared()).AsSpan(1)
        );
        into.Add(Quantities.CFieldDensity, field.Norm() / basis.Box.Area);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        if (DensitySpectrum.WasMeasured(averages))
        {
            return InRegion(averages, source);
        }

        var waveNumbers = averages.Axis(Power);
        var power = averages.Curve(Power).Cells;
        var cField = averages[Quantities.CFieldDensity.Name];
        var own = new Column(new("S_C", Symbol: "S_{C}"), [.. power.Select(cell => cell / cField)]);
        var result = new StepResult();
        if (source.Gas is not { Stationary: true } gas || UniformIRegion.Of(source) is not { } iRegion)
        {
            result.Tables.Add(new("structure-factor", [waveNumbers, own with { Label = "S" }]));
            result.Notes.Add("S is that of the field alone, with no zero-point noise and no atoms above a cutoff.");
            return result;
        }

        var density = gas.Density!.Value;
        result.Tables.Add(new("structure-factor", [waveNumbers, Whole(waveNumbers, power, iRegion, density), own]));
        if (Math.Abs(gas.IRegionDensity) > ThermalShare * density)
        {
            result.Notes.Add("The gas is far from degenerate, so S holds only for k·λ below about 1.");
        }

        return result;
    }

    /// <summary>The waves of the density that a field resolves, in rings.</summary>
    internal static Probe ProbeOf(ModeBasis modes) => Probes.GetValue(modes, ProbeFor);

    // The c-field's ⟨|δn_k|²⟩ is T·χ_C(k).
    private static Column Whole(
        Column waveNumbers,
        IReadOnlyList<Estimate> power,
        UniformIRegion iRegion,
        double density
    )
    {
        var (temperature, susceptibility) = (iRegion.State.Temperature, iRegion.Susceptibility());
        double At(double k, double classical)
        {
            var frequency = k * Math.Sqrt(density / susceptibility(classical / temperature));
            return k * k / 2 / frequency / Math.Tanh(frequency / (2 * temperature));
        }

        return new("S", [.. waveNumbers.Values().Zip(power, (k, cell) => cell.Map(classical => At(k, classical)))]);
    }

    // A flat part of a gas in equilibrium is a uniform gas at the local μ.
    private StepResult InRegion(Averages averages, StepInput source)
    {
        var (result, gas) = (DensitySpectrum.Summarize(averages), source.Gas!);
        var density = averages[Quantities.Density.Name].Value;
        if (gas.Cloud is { IRegionDensity: { } thermal, MeanField: { } meanField } cloud)
        {
            var (x, y) = gas.OnGrid(options.Centre);
            double At(Grid<double> grid) => grid[(int)(y / grid.Dy) % grid.Rows, (int)(x / grid.Dx) % grid.Columns];
            gas = gas with
            {
                CFieldDensity = density - At(thermal),
                ChemicalPotential = gas.ChemicalPotential - At(cloud.Potential) - At(meanField),
            };
        }

        if (gas.Stationary && UniformIRegion.Of(source with { Result = new() { Gas = gas } }) is { } iRegion)
        {
            var (waveNumbers, power) = DensitySpectrum.OfField(averages);
            var own = result.Tables[0].Columns[1] with { Label = new("S_C", Symbol: "S_{C}") };
            result.Tables[0] = new("structure-factor", [waveNumbers, Whole(waveNumbers, power, iRegion, density), own]);
            result.Notes.Clear();
        }

        return result;
    }

    // Out to half the field's own highest wave number, beyond which its edge shapes the density's spectrum.
    private static Probe ProbeFor(ModeBasis modes)
    {
        var box = modes.Box;
        var lowest = box.LowestWaveNumber();
        var reach = Math.Max(lowest, Math.PI * Math.Min(modes.MaxX / box.Width, modes.MaxY / box.Height));
        var basis = ModeBasis.Circle(box, reach);
        return new(basis, Shells.Rings(basis, Math.Max(lowest, reach / MostRings)));
    }

    internal sealed record Options : PlacedRegionOptions
    {
        [Option(
            "The size of the overlapping Hann windows that cover the region; auto is one for all of it.",
            Unit = "um",
            Added = true
        )]
        public Box? Window { get; init; }

        [Option(
            "The white noise in a pixel, whose floor is subtracted; auto finds a camera's in the spectrum's corners.",
            Unit = "/um^2",
            Min = 0,
            Added = true
        )]
        public double? Noise { get; init; }
    }

    internal sealed record Probe(ModeBasis Basis, Shells Rings);
}
