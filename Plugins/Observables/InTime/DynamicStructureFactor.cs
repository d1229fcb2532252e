namespace CField.Observables;

/// <summary>
/// S(k, ω) = ∫ dt e^{iωt}·⟨δn_k(t)·δn_k*(0)⟩/(2π·N), with n_k = ∫ |ψ|²·e^{−ik·x} d²x, so that ∫ S dω over both signs
/// of ω is the static S(k). Modes of equal |k| are averaged. Only the lowest modes of one window of frames are held.
/// </summary>
[Plugin(
    "dynamic-structure-factor",
    "Measures S(k, ω) of the density across time, and fits the speed and damping of sound.",
    ResultsVersion = 1,
    Method = "S(k, ω) is the mean Hann-windowed periodogram of the c-field's density. Its strongest peak at each k "
        + "was fitted with a damped oscillator, convolved with the window.",
    Gives = "c Gamma k_lowest c_B c_over_c_B k omega S omega_0 S_k omega_B speed S_lowest fit"
)]
internal sealed class DynamicStructureFactor(DynamicStructureFactor.Options options) : ITimeObservable
{
    public const string WaveNumbers = "k";
    public const string Interval = "interval";
    public const string Window = "window";
    public const string MeanField = "mean_field";

    private const int FewestFrames = 16;
    private const int LongestWindow = 4096;
    private const int UsualWindow = 512;

    // Frames count as evenly spaced within this share of their interval, since a file may give rounded times.
    private const double Jitter = 0.05;

    public double RelativeCost => 4;

    public static string SpectrumOf(int shell) => $"S of shell {shell}";

    public int Stretch(int frames) => options.Window ?? Math.Clamp(frames / 4, UsualWindow, LongestWindow);

    public void Measure(Trajectory trajectory, Measurements into)
    {
        if (trajectory.Count < FewestFrames)
        {
            throw new NotApplicableException(
                $"it needs at least {FewestFrames} frames, and there are {trajectory.Count}"
            );
        }

        // 1. The lowest Fourier modes of the density in each frame, and the mean g·n.
        ModeBasis? lowest = null;
        List<Complex[]> densities = [];
        List<double?> times = [];
        var meanField = 0.0;
        var isUniform = true;
        foreach (var frame in trajectory.Frames)
        {
            var density = frame.Field().Map(psi => new Complex(psi.Squared(), 0));
            lowest ??= LowestModes(density);

            // A cloud's own shape is no fluctuation.
            isUniform = frame.Gas is { Periodic: true, Cloud: null };
            densities.Add(density.ToModes(lowest).Amplitudes);
            times.Add(options.Interval * times.Count ?? frame.Time * frame.Gas.Units.Millisecond);
            meanField += (frame.Gas.EffectiveCoupling ?? 0) * TypicalDensity(density, isUniform) / trajectory.Count;
        }

        // 2. Each mode's power spectrum in time.
        var periodogram = new Periodogram(trajectory.Count);
        double[] SpectrumOfMode(int mode) =>
            periodogram.Of([.. densities.Select(modes => modes[mode])], withMean: isUniform);
        var spectra = Enumerable.Range(0, lowest!.Count).Select(SpectrumOfMode).ToList();

        // 3. The mean over each shell of |k|, per atom. The amplitudes are n_k/√area, and that of k = 0 is N/√area.
        var scale = Math.Sqrt(lowest.Box.Area) / densities.Average(modes => modes[lowest.Zero].Real);
        var shells = Shells.Of(lowest);
        var byBin = Enumerable
            .Range(0, periodogram.Bins)
            .Select(bin => shells.Mean(mode => spectra[mode][bin]))
            .ToList();
        double[] bins = [.. Enumerable.Range(0, periodogram.Bins).Select(bin => (double)bin)];
        for (var shell = 1; shell < shells.Count; shell++)
        {
            into.Add("bin", bins, SpectrumOf(shell - 1), [.. byBin.Select(power => scale * power[shell])]);
        }

        into.Add("shell", shells.WaveNumbers.AsSpan(1), WaveNumbers, shells.WaveNumbers.AsSpan(1));
        into.Add(Interval, EvenInterval(times));
        into.Add(Window, trajectory.Count);
        into.Add(MeanField, meanField);
    }

    public StepResult Summarize(Averages averages, StepInput source) =>
        new SoundSummary(averages, source.Gas!, options.Speeds).Result();

    /// <summary>
    /// The density that sets the speed of sound: the mean, or in a cloud the one that a typical atom sees.
    /// </summary>
    private static double TypicalDensity(Grid<Complex> density, bool isUniform)
    {
        var mean = density.Values.Average(n => n.Real);
        return isUniform ? mean : density.Values.Average(n => n.Real * n.Real) / mean;
    }

    private static double EvenInterval(List<double?> times)
    {
        if (times.Contains(null))
        {
            throw new InputException(
                "these frames have no times. Give 'interval', the time from one to the next",
                "interval"
            );
        }

        double[] elapsed = [.. times.Select(time => (time - times[0])!.Value)];
        var mean = elapsed[^1] / (times.Count - 1);
        var largestOffset = elapsed.Select((time, i) => Math.Abs(time - i * mean)).Max();
        return mean > 0 && largestOffset <= Jitter * mean
            ? mean
            : throw new InputException("the frames must be evenly spaced in time, in rising order", "of");
    }

    private ModeBasis LowestModes(Grid<Complex> density)
    {
        var fundamental = density.Box.LowestWaveNumber();

        // Just below the grid's Nyquist wave number.
        var onGrid = 0.999 * Math.PI / Math.Max(density.Dx, density.Dy);
        return onGrid > fundamental
            ? ModeBasis.Circle(density.Box, Math.Min(options.Harmonics * fundamental, onGrid))
            : throw new NotApplicableException("the grid is too coarse to hold a wave");
    }

    internal sealed record Options
    {
        [Option("The greatest wave number, as a multiple of the lowest, 2π/box.", Min = 1, Max = 32)]
        public int Harmonics { get; init; } = 4;

        [Option(
            "The frames in one spectrum. More resolve finer, and fewer average better; auto is a quarter of a long "
                + "run, and at least 512.",
            Min = FewestFrames,
            Max = 65536
        )]
        public int? Window { get; init; }

        [Option(
            "The time between frames, in place of their own times; for a stack that has none.",
            Unit = "ms",
            Positive = true
        )]
        public double? Interval { get; init; }

        [Option(
            "The least and greatest ω/k at which to look for a peak; auto is any.",
            Unit = "um/ms",
            Count = 2,
            Min = 0
        )]
        public IReadOnlyList<double>? Speeds { get; init; }
    }
}
