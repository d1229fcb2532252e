namespace CField.Reports;

/// <summary>What a picture of a field can show.</summary>
internal enum FieldQuantity
{
    Density,
    Phase,
}

/// <summary>The samples of one shot, as pictures labelled with their times.</summary>
internal sealed class Snapshots
{
    private const int FewestPoints = 200;
    private const int MostPoints = 512;
    private const int MostMarkers = 5000;

    private readonly StepInput input;
    private readonly ISampleSet samples;
    private readonly int first;

    public Snapshots(StepInput input, int shot)
    {
        this.input = input;
        samples = input.Samples
            ?? throw new InputException(
                $"'{input.Step}' has no samples. Name the step that makes or reads them.",
                "of"
            );
        RequireShot(input.Step, shot, samples.Shots);
        Count = samples.Count / samples.Shots;
        first = shot * Count;
        if (Count == 0)
        {
            throw new NotApplicableException("there are no samples");
        }
    }

    public int Count { get; }

    public Sample this[int index] => samples.Read(first + index, 1).First();

    /// <summary>The mean time between samples in ms; 0 if they have no times.</summary>
    public double Interval => Count > 1 ? (Time(this[Count - 1]) - Time(this[0])) / (Count - 1) ?? 0 : 0;

    public static void RequireShot(string step, int shot, int shots)
    {
        if (shot >= shots)
        {
            throw new InputException(
                $"'{step}' has no shot {shot}. Shots count from 0, and its last is {shots - 1}.",
                "shot"
            );
        }
    }

    /// <summary>The time with enough decimals to tell samples this far apart, or else the sample's name.</summary>
    public static string Clock(Sample sample, double interval)
    {
        if (Time(sample) is not { } time)
        {
            return Markup.Escape(sample.Name ?? $"sample {sample.Index}");
        }

        bool IsWhole(int decimals) => Math.Abs(interval - Math.Round(interval, decimals)) < 1e-3 * interval;
        var enough = interval > 0 ? Math.Clamp(1 - (int)Math.Floor(Math.Log10(interval)), 0, 9) : 0;
        var decimals = Enumerable.Range(0, enough).FirstOrDefault(IsWhole, enough);
        return $"t = {(interval > 0 ? Numbers.Fixed(time, decimals) : Numbers.Significant(time, 4))} ms";
    }

    /// <summary>The picture of a field. That of an absorption image is the image itself.</summary>
    public static Picture Of(Sample sample, FieldQuantity quantity, bool marks, double threshold)
    {
        if (sample.Image is { } image)
        {
            return quantity == FieldQuantity.Density
                ? new("signal", Thinned(image)) { Y = "z [um]" }
                : throw new NotApplicableException("it needs a field for the phase, and these samples are images");
        }

        var (left, bottom) = sample.Gas.Origin();
        IReadOnlyList<Vortex> vortices =
            marks && sample.Vortices(threshold: threshold) is { Count: <= MostMarkers } found ? found : [];
        var picture =
            quantity == FieldQuantity.Phase
                ? new("phase [rad]", Phase(sample)) { Cyclic = true }
                : new Picture("density [/um^2]", Density(sample)) { Lowest = 0 };
        return picture with
        {
            Left = left,
            Bottom = bottom,
            Markers = [.. vortices.Select(vortex => new Marker(left + vortex.X, bottom + vortex.Y, vortex.Charge))],
        };
    }

    public IEnumerable<Sample> Every(int step) =>
        step == 1
            ? samples.Read(first, Count)
            : Enumerable.Range(0, (Count - 1) / step + 1).Select(i => this[i * step]);

    /// <summary>The sample nearest to a time in ms, found by bisection.</summary>
    public Sample Nearest(double time)
    {
        double TimeAt(int index) =>
            Time(this[index])
            ?? throw new InputException(
                $"the samples of '{input.Step}' have no times. Choose them by number, with \"samples\".",
                "times"
            );

        var (low, high) = (0, Count - 1);
        var (start, end, slack) = (TimeAt(low), TimeAt(high), Interval + 1e-9);
        if (time < start - slack || time > end + slack / 2)
        {
            var span = $"{Numbers.Significant(start, 4)} to {Numbers.Significant(end, 4)} ms";
            var asked = $"{Numbers.Significant(time, 6)} ms";
            throw new StepFailedException($"'{input.Step}' runs from {span}, so \"times\" cannot include {asked}.");
        }

        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = TimeAt(middle) <= time ? (middle, high) : (low, middle);
        }

        return this[time - TimeAt(low) <= TimeAt(high) - time ? low : high];
    }

    private static double? Time(Sample sample) => sample.Time * sample.Gas.Units.Millisecond;

    /// <summary>The c-field's density, less that of any truncated-Wigner noise.</summary>
    private static Grid<double> Density(Sample sample)
    {
        var gas = sample.Gas;
        var vacuum = gas.VacuumOccupation > 0 ? gas.VacuumOccupation * sample.Spectrum().Basis.Count / gas.Box.Area : 0;
        return SmoothField(sample).Map(psi => psi.Real * psi.Real + psi.Imaginary * psi.Imaginary - vacuum);
    }

    /// <summary>Outside a trapped cloud the phase is noise, and is left blank.</summary>
    private static Grid<double> Phase(Sample sample)
    {
        var phase = SmoothField(sample).Map(psi => psi.Phase);
        if (sample.Region() is { } cloud)
        {
            for (var i = 0; i < phase.Values.Length; i++)
            {
                var (row, column) = Math.DivRem(i, phase.Columns);
                phase.Values[i] = cloud.Contains(column * phase.Dx, row * phase.Dy) ? phase.Values[i] : double.NaN;
            }
        }

        return phase;
    }

    /// <summary>
    /// A simulation's coarse grid is refined by Fourier interpolation. A user's grid is shown as it is.
    /// </summary>
    private static Grid<Complex> SmoothField(Sample sample)
    {
        var field = sample.Field();
        var factor = sample.Grid is null ? (FewestPoints - 1) / Math.Max(field.Columns, field.Rows) + 1 : 1;
        return factor > 1 ? sample.Field(factor * field.Columns, factor * field.Rows) : Thinned(field);
    }

    private static Grid<T> Thinned<T>(Grid<T> grid)
    {
        var (across, down) = ((grid.Columns - 1) / MostPoints + 1, (grid.Rows - 1) / MostPoints + 1);
        var (columns, rows) = ((grid.Columns - 1) / across + 1, (grid.Rows - 1) / down + 1);
        var box = new Box(columns * across * grid.Dx, rows * down * grid.Dy);
        var values = Enumerable.Range(0, rows * columns).Select(i => grid[i / columns * down, i % columns * across]);
        return across == 1 && down == 1 ? grid : new(box, columns, rows, [.. values]);
    }
}
