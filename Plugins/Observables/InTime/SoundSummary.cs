using static System.FormattableString;

namespace CField.Observables;

/// <summary>Turns the mean spectra of the density into S(k, ω), the speed and damping of sound, and warnings.</summary>
internal sealed class SoundSummary
{
    // A window must hold this many periods for a peak to stand clear of ω = 0.
    private const double FewestPeriods = 4;

    // Faster waves fold back once a spectrum is still this high, relative to its peak, at the highest frequency.
    private const double FoldedShare = 0.2;

    // Relative fluctuations |δn_k/N|² below this are the round-off of stored fields.
    private const double RoundOff = 1e-16;
    private const int PictureColumns = 96;

    private static readonly Label WaveNumber = "k [/um]";
    private static readonly Label Omega = new("omega", "/ms", "ω");
    private static readonly Label Speed = new("c", "um/ms");
    private static readonly Label Damping = new("Gamma", "/ms", "Γ");
    private static readonly Label Structure = new("S", "ms", "S(k, ω)");

    private readonly Gas gas;
    private readonly IReadOnlyList<double> speeds;
    private readonly Periodogram periodogram;
    private readonly double interval;
    private readonly double meanField;
    private readonly List<Shell> shells;
    private readonly StepResult result = new();

    public SoundSummary(Averages averages, Gas gas, IReadOnlyList<double>? speeds)
    {
        (this.gas, this.speeds) = (gas, speeds ?? [0, double.PositiveInfinity]);
        periodogram = new((int)Math.Round(averages[DynamicStructureFactor.Window].Value));
        interval = averages[DynamicStructureFactor.Interval].Value;
        meanField = averages[DynamicStructureFactor.MeanField].Value;
        var waveNumbers = averages.Axis(DynamicStructureFactor.WaveNumbers).Values();
        shells = [.. waveNumbers.Select((k, i) => FitShell(k, averages.Curve(DynamicStructureFactor.SpectrumOf(i))))];
    }

    private double Atoms => gas.CFieldDensity * gas.Box.Area ?? 1;

    private double Duration => periodogram.Length * interval;

    private IEnumerable<double> Frequencies =>
        Enumerable.Range(0, periodogram.Bins).Select(bin => bin * periodogram.Step / interval);

    public StepResult Result()
    {
        var lowest = shells[0];
        result.Add(Speed, lowest.Frequency / lowest.K).Add(Damping, lowest.Damping).Add("k_lowest [/um]", lowest.K);
        if (gas is { Cloud: null, Periodic: true, HealingLength: { } healingLength })
        {
            // c_B = √(g·n) = 1/ξ, in µm/ms.
            var bogoliubov = 1 / (healingLength * gas.Units.Millisecond);
            result
                .Add(new("c_B", "um/ms"), bogoliubov)
                .Add(new("c_over_c_B", Symbol: "c/c_{B}"), lowest.Frequency / (lowest.K * bogoliubov));
        }

        result.Tables.Add(Spectra());
        result.Tables.Add(Dispersion());
        var speed = Column.Exact(new("speed", "um/ms", "ω/k"), Frequencies.Select(omega => omega / lowest.K));
        result.Tables.Add(new("lowest", [speed, new(new("S_lowest", "ms", "S(k, ω)"), InMilliseconds(lowest))]));
        result.Tables.Add(new("model", [speed, Column.Exact("fit", lowest.Model.Select(power => power * interval))]));
        result.Pictures.Add(Picture());
        result.Notes.Add(
            Invariant($"c is ω₀/k of the strongest peak at k = {lowest.K:G3} /µm, and Γ is its full width. Spectra of ")
                + Invariant($"{Duration:G4} ms resolve about {periodogram.Step / interval:G2} /ms, ")
                + Invariant($"and reach {Math.PI / interval:G3} /ms.")
        );
        AddWarnings();
        return result;
    }

    /// <summary>ω = √(ε·(ε + 2g·n)) in 1/ms, for the c-field's own density.</summary>
    private double Bogoliubov(double k)
    {
        var kinetic = k * k / 2;

        // Pair terms are averaged over the two sides of the box.
        var exchange = gas.Terms.Interaction(gas.Units) is { } u ? (u(k, 0) + u(0, k)) / 2 - u(0, 0) : 0;
        return Math.Sqrt(kinetic * (kinetic + 2 * meanField + 2 * exchange * (gas.CFieldDensity ?? 0)))
            / gas.Units.Millisecond;
    }

    private bool Aliases(double k) => Bogoliubov(k) * interval > Math.PI;

    private Shell FitShell(double k, Column spectrum)
    {
        var values = spectrum.Values();
        Shell Without(string reason) =>
            new(k, spectrum, Estimate.None(reason), Estimate.None(reason), [.. values.Select(_ => double.NaN)]);

        if (Aliases(k))
        {
            return Without("the frames are too far apart for sound of this wave number");
        }

        var lowestFrequency = speeds[0] * k * interval;
        var highestFrequency = speeds[1] * k * interval;
        var peak = SoundPeak.Strongest(periodogram, values, lowestFrequency, highestFrequency);
        var movingPower = values.Skip(SoundPeak.LowestBin).Sum() * periodogram.Step;
        if (peak is null || !(movingPower > RoundOff * Atoms))
        {
            return Without("the density does not move at this wave number, or at these speeds");
        }

        // With Γ above √2·ω₀ an oscillator's spectrum only falls from ω = 0.
        var isOscillating = peak.Damping < Math.Sqrt(2) * peak.Frequency;
        var isResolved = peak.Frequency >= SoundPeak.LowestBin * periodogram.Step && peak.Frequency < Math.PI;
        if (!isOscillating || !isResolved)
        {
            return Without(
                "the spectrum has no peak that stands clear of ω = 0: the wave is overdamped, or the run too short"
            );
        }

        double[] PerMillisecond(double[] replica)
        {
            var (omega, gamma) = peak.Refit(replica);
            return [omega / interval, gamma / interval];
        }

        var fitted = Estimate.DeriveMany(spectrum.Cells, PerMillisecond);
        return new(k, spectrum, Frequency: fitted[0], Damping: fitted[1], peak.Model(values));
    }

    private void AddWarnings()
    {
        var lowest = shells[0];
        if (shells.Find(shell => Aliases(shell.K) || IsFolded(shell)) is { } folded)
        {
            result.Warnings.Add(
                Invariant(
                    $"The interval of {interval:G3} ms aliases: at k = {folded.K:G3} /µm the density moves too fast "
                ) + "for it, and high frequencies fold back on low ones. Shorten 'interval', or lower 'harmonics'."
            );
        }

        if (gas.Terms.Break(Symmetries.Isotropy) && gas.Terms.OfType<PairTerm>().Any())
        {
            result.Warnings.Add(
                "Sound differs from one direction to another in this gas, and each k mixes them. Use a long box."
            );
        }

        var expected = meanField > 0 ? Bogoliubov(lowest.K) : 0;
        var periods = (lowest.Frequency.HasValue ? lowest.Frequency.Value : expected) * Duration / (2 * Math.PI);
        if (periods < FewestPeriods && !Aliases(lowest.K))
        {
            result.Warnings.Add(
                Invariant(
                    $"A spectrum of {Duration:G4} ms is too short to resolve a peak at the lowest k, which takes "
                ) + Invariant($"{FewestPeriods} periods or more. Lengthen the run, or 'window'.")
            );
        }
        else if (lowest.Damping.Value * Duration < 1)
        {
            result.Notes.Add("At the lowest k the wave hardly decays within one spectrum, so Γ is not resolved.");
        }

        if (lowest.Damping.Value > lowest.Frequency.Value)
        {
            result.Warnings.Add(
                "At the lowest k, Γ is greater than ω₀: the wave dies within a period, and c is only rough."
            );
        }
    }

    private static bool IsFolded(Shell shell)
    {
        var spectrum = shell.Spectrum.Values()[SoundPeak.LowestBin..];
        var highestTenth = spectrum.TakeLast(Math.Max(2, spectrum.Length / 10));
        return shell.Frequency.HasValue && highestTenth.Average() > FoldedShare * spectrum.Max();
    }

    private Estimate[] InMilliseconds(Shell shell) => [.. shell.Spectrum.Cells.Select(power => power * interval)];

    private Table Spectra() =>
        new(
            "spectrum",
            [
                Column.Exact(WaveNumber, shells.SelectMany(shell => Enumerable.Repeat(shell.K, periodogram.Bins))),
                Column.Exact(Omega, shells.SelectMany(_ => Frequencies)),
                new(Structure, [.. shells.SelectMany(InMilliseconds)]),
            ]
        );

    private Table Dispersion()
    {
        // Every bin but ω = 0, and the highest of an even window, stands for both signs of ω.
        double Integral(double[] power) =>
            (2 * power.Sum() - power[0] - (periodogram.Length % 2 == 0 ? power[^1] : 0)) * periodogram.Step;

        return new(
            "dispersion",
            [
                Column.Exact(WaveNumber, shells.Select(shell => shell.K)),
                new(new("omega_0", "/ms", "ω_{0}"), shells.ConvertAll(shell => shell.Frequency)),
                new(Speed, shells.ConvertAll(shell => shell.Frequency / shell.K)),
                new(Damping, shells.ConvertAll(shell => shell.Damping)),
                new(
                    new("S_k", Symbol: "S(k)"),
                    shells.ConvertAll(shell => Estimate.Derive(shell.Spectrum.Cells, Integral))
                ),
                Column.Exact(
                    new("omega_B", "/ms", "ω_{B}"),
                    shells.Select(shell => gas.Coupling is null ? double.NaN : Bogoliubov(shell.K))
                ),
            ]
        );
    }

    /// <summary>S(k, ω) relative to its greatest value at each k. A column shows the nearest shell.</summary>
    private Picture Picture()
    {
        var (left, right) = (0.75 * shells[0].K, shells[^1].K + 0.25 * shells[0].K);
        var rows = Math.Min(periodogram.Bins, 512);
        var box = new Box(right - left, rows * periodogram.Step / interval);
        var grid = new Grid<double>(box, PictureColumns, rows, new double[PictureColumns * rows]);
        for (var column = 0; column < PictureColumns; column++)
        {
            var spectrum = shells.MinBy(shell => Math.Abs(shell.K - left - column * grid.Dx))!.Spectrum.Values();
            var top = spectrum.Max();
            for (var row = 0; row < rows; row++)
            {
                grid[row, column] = top > 0 ? spectrum[row] / top : 0;
            }
        }

        return new(new("S_relative", Symbol: "S(k, ω)/S_{max}(k)"), grid)
        {
            X = WaveNumber,
            Y = Omega,
            Left = left,
        };
    }

    /// <summary>
    /// The modes of one |k|. The spectrum and the fitted model are for radians a frame; ω₀ and Γ are in 1/ms.
    /// </summary>
    private sealed record Shell(double K, Column Spectrum, Estimate Frequency, Estimate Damping, double[] Model);
}
