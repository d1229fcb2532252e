using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>χ_l and χ_t: ⟨|j_k|²⟩ along and across k, with j_k = ∫ Im(ψ*∇ψ)·e^{−ik·x} d²x/√(L_x·L_y).</summary>
[Plugin(
    "currents",
    "Measures the longitudinal and transverse momentum-density correlations, "
        + "from which the superfluid fraction follows.",
    ResultsVersion = 2,
    Assumes = Assumptions.Uniform | Assumptions.Galilean,
    Instead = "superfluid",
    Gives = "k chi_l chi_t modes_in_shell twist_response"
)]
internal sealed class CurrentCorrelations(CurrentCorrelations.Options options) : IObservable
{
    // Each recorded point carries its jackknife replicas, so very large boxes get rings in place of shells.
    private const int MostShells = 1500;

    private static readonly Label Along = Quantities.LongitudinalCurrent;
    private static readonly Label Across = Quantities.TransverseCurrent;
    private static readonly ConditionalWeakTable<ModeBasis, Probe> Probes = [];

    public double RelativeCost => 16;

    public void Measure(Sample sample, Measurements into)
    {
        sample.Gas.Require(Assumptions.FreeDispersion, instead: "superfluid");
        var field = sample.Spectrum();
        var (_, basis, shells) = ProbeFor(field.Basis);
        var packed = PackedCurrent(field, basis);

        // (k̂_x − i·k̂_y)·(j_x + i·j_y) = j_l + i·j_t. The current is real, so the mode at −k gives −(j_l − i·j_t)*.
        Complex Rotated(int mode) =>
            new Complex(basis.Kx[mode], -basis.Ky[mode]) * packed[mode] / Math.Sqrt(2 * basis.Energies[mode]);
        Complex Mirrored(int mode) => Complex.Conjugate(Rotated(basis.Count - 1 - mode));
        var longitudinal = shells.Mean(mode => (Rotated(mode) - Mirrored(mode)).Squared() / 4);
        var transverse = shells.Mean(mode => (Rotated(mode) + Mirrored(mode)).Squared() / 4);

        // The first shell is k = 0, which has no direction.
        var waveNumbers = shells.WaveNumbers.AsSpan(1);
        into.Add(Quantities.WaveNumber, waveNumbers, Along, longitudinal.AsSpan(1));
        into.Add(Quantities.WaveNumber, waveNumbers, Across, transverse.AsSpan(1));
        into.Add(Quantities.WaveNumber, waveNumbers, Quantities.ModesInShell, shells.Sizes.AsSpan(1));
        if (Twist.AppliesTo(sample.Gas))
        {
            Twist.Measure(sample, into);
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var sizes = Column.Exact(Quantities.ModesInShell, averages.Curve(Quantities.ModesInShell.Name).Values());
        var table = new Table(
            "currents",
            [averages.Axis(Along.Name), averages.Curve(Along.Name), averages.Curve(Across.Name), sizes]
        );
        var result = new StepResult { Tables = { table } };
        return Twist.WasMeasured(averages)
            ? result.Add(Quantities.TwistResponse, Twist.Response(averages, source))
            : result;
    }

    // The modes of j_x + i·j_y. The product reaches 2·n_max, so on this grid none of its aliases lands on a wanted
    // mode.
    private static Complex[] PackedCurrent(ModeField field, ModeBasis wanted)
    {
        var basis = field.Basis;
        int columns = Fourier.GoodSize(2 * basis.MaxX + wanted.MaxX + 1);
        int rows = Fourier.GoodSize(2 * basis.MaxY + wanted.MaxY + 1);
        var psi = field.ToGrid(columns, rows).Values;
        var alongX = field.Derivative(basis.Kx).ToGrid(columns, rows);
        var alongY = field.Derivative(basis.Ky).ToGrid(columns, rows);

        // j = Im(ψ*·∇ψ) is written over ∂ψ/∂x.
        var current = alongX;
        for (var i = 0; i < psi.Length; i++)
        {
            current.Values[i] = new(psi[i].Cross(alongX.Values[i]), psi[i].Cross(alongY.Values[i]));
        }

        return current.ToModes(wanted).Amplitudes;
    }

    private Probe ProbeFor(ModeBasis modes)
    {
        // Beyond the field's own highest wave number the correlations show only its cutoff.
        var reach = Math.Min(options.MaxWaveNumber, modes.HighestWaveNumber());
        if (Probes.TryGetValue(modes, out var known) && known.Reach == reach)
        {
            return known;
        }

        var basis = ModeBasis.Circle(modes.Box, reach);
        var shells = Shells.Of(basis);
        if (shells.Count < 2)
        {
            throw new NotApplicableException(
                FormattableString.Invariant($"the box has no wave number between 0 and {reach:G3} /um")
            );
        }

        var probe = new Probe(
            reach,
            basis,
            shells.Count <= MostShells ? shells : Shells.Rings(basis, reach / MostShells)
        );
        Probes.AddOrUpdate(modes, probe);
        return probe;
    }

    internal sealed record Options
    {
        [Option(
            "The highest wave number to measure; it stops at the cutoff in any case.",
            Unit = "/um",
            Positive = true
        )]
        public double MaxWaveNumber { get; init; } = 1.5;
    }

    /// <summary>The wave vectors at which the current is measured.</summary>
    private sealed record Probe(double Reach, ModeBasis Basis, Shells Shells);
}
