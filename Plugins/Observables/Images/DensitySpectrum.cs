namespace CField.Observables;

/// <summary>
/// The structure factor of an image, or of a region of any gas, from overlapping windows w:
///     S(k) = [⟨|∫ w·δn·e^{−ik·x} d²x|²⟩/∫ w² d²x − floor]/n.
/// A white noise σ in pixels of area a gives the floor σ²·a. The blur and the pixels stay in S.
/// </summary>
internal sealed class DensitySpectrum(StructureFactor.Options options)
{
    private const string Power = "image_power";
    private const string Floor = "floor";
    private const string NearFloor = "near_floor";
    private const string HasCloud = "has_cloud";
    private const int MostRings = 150;

    // All windows of a source have one shape, and sorting its modes costs more than measuring one.
    private static Layout? last;

    public static bool WasMeasured(Averages averages) => averages.Has(Power);

    /// <summary>⟨|δn_k|²⟩ of a field, which has no floor, against k.</summary>
    public static (Column WaveNumbers, IReadOnlyList<Estimate> Power) OfField(Averages averages) =>
        (averages.Axis(Power), averages.Curve(Power).Cells);

    public static StepResult Summarize(Averages averages)
    {
        var (density, floor) = (averages[Quantities.Density.Name], averages[Floor]);
        var structure = averages.Curve(Power).Cells.Select(power => (power - floor) / density).ToList();
        var result = new StepResult().Add(new("n_mean", "/um^2", "n"), density).Add("S_floor", floor / density);
        result.Tables.Add(new("structure-factor", [averages.Axis(Power), new("S", structure)]));
        result.Notes.Add("S is that of the density as it is seen, with any blur, and less the noise floor S_floor.");
        if (averages[HasCloud].Value > 0.5)
        {
            result.Warnings.Add(
                "The gas does not fill the frame, so the cloud's own shape is in S. Give a 'region' where it is flat."
            );
        }

        var slope = averages[NearFloor] - floor;
        var size = Math.Abs(slope.Value);
        if (size > 4 * slope.Error && size > 0.01 * density.Value * structure.Max(cell => cell.Value))
        {
            result.Warnings.Add(
                "The spectrum is not flat at the highest wave numbers, so the floor that was taken there is not the "
                    + "noise alone. Give 'noise'."
            );
        }

        return result;
    }

    public void Measure(Sample sample, Measurements into)
    {
        if (Region.Of(sample, options, options.Centre, into)?.Density is not { } density)
        {
            return;
        }

        var (columns, rows) = options.Window is { } size
            ? Region.PointsIn(size, density, "window")
            : (density.Columns, density.Rows);
        var wraps = sample.Gas.Periodic && options.Region is null;
        var tapers = !wraps || options.Window is not null;
        var windows =
            from bottom in Starts(density.Rows, rows, wraps)
            from left in Starts(density.Columns, columns, wraps)
            select Region.Cut(density, left, bottom, columns, rows);

        var layout = LayoutOf(new(columns * density.Dx, rows * density.Dy), columns, rows);
        var (power, mean, count) = (new double[layout.Basis.Count], 0.0, 0);
        foreach (var window in windows)
        {
            mean += AddPower(window, layout.Basis, tapers, power);
            count++;
        }

        var rings = layout.Rings.Mean(mode => power[mode] / count);

        // Under a window, taking out the mean takes part of the first ring with it.
        var kept = (tapers && layout.Whole > 3 ? 2 : 1)..layout.Whole;
        into.Add(Quantities.WaveNumber, layout.Rings.WaveNumbers.AsSpan(kept), Power, rings.AsSpan(kept));
        into.Add(Quantities.Density, mean / count);

        // A blur of a pixel or so leaves nothing but noise in the corners of the spectrum.
        var isMeasured = sample is { Image: not null, Shows: ImageKind.MeasuredDensity };
        var findsFloor = isMeasured && options.Noise is null && layout.Corners.Length > 0 && layout.Rim.Length > 0;
        var given = Math.Pow(options.Noise ?? 0, 2) * density.Dx * density.Dy;
        into.Add(Floor, findsFloor ? layout.Corners.Average(mode => power[mode]) / count : given);
        into.Add(NearFloor, findsFloor ? layout.Rim.Average(mode => power[mode]) / count : given);
        into.Add(HasCloud, options.Region is null && CloudFinder.CentreOf(sample) is not null ? 1 : 0);
    }

    // Windows overlap by at least half.
    private static IEnumerable<int> Starts(int points, int window, bool wraps)
    {
        var span = wraps && window < points ? points : points - window;
        var steps = (int)Math.Ceiling(2.0 * span / window);
        return steps == 0 ? [0] : Enumerable.Range(0, wraps ? steps : steps + 1).Select(step => step * span / steps);
    }

    // Adds the power in each mode, under a Hann window or none, and returns the mean density.
    private static double AddPower(Grid<double> window, ModeBasis basis, bool tapers, double[] power)
    {
        double[] Taper(int points) =>
            [.. Enumerable.Range(0, points).Select(i => tapers ? Math.Pow(double.SinPi((i + 0.5) / points), 2) : 1)];
        var (across, up) = (Taper(window.Columns), Taper(window.Rows));
        var weighted = new Grid<Complex>(window.Box, window.Columns, window.Rows, new Complex[window.Values.Length]);
        var mean = 0.0;
        for (var i = 0; i < window.Values.Length; i++)
        {
            mean += window.Values[i] * across[i % window.Columns] * up[i / window.Columns];
        }

        mean /= across.Sum() * up.Sum();
        for (var i = 0; i < window.Values.Length; i++)
        {
            weighted.Values[i] = (window.Values[i] - mean) * across[i % window.Columns] * up[i / window.Columns];
        }

        var meanSquare = across.Average(w => w * w) * up.Average(w => w * w);
        var waves = weighted.ToModes(basis).Amplitudes;
        for (var mode = 0; mode < power.Length; mode++)
        {
            power[mode] += waves[mode].Squared() / meanSquare;
        }

        return mean;
    }

    private static Layout LayoutOf(Box box, int columns, int rows)
    {
        if (last is { } known && known.Basis.Box == box && known.Size == new LatticeSize(columns, rows))
        {
            return known;
        }

        var basis = ModeBasis.OfGrid(box, columns, rows);
        var highest = basis.HighestWaveNumber();
        var rings = Shells.Rings(basis, Math.Max(box.LowestWaveNumber(), highest / MostRings));
        int[] Between(double low, double high) =>
            [
                .. Enumerable
                    .Range(0, basis.Count)
                    .Where(mode => Math.Sqrt(2 * basis.FreeEnergies[mode]) / highest is var k && k > low && k <= high),
            ];
        var whole = rings.WaveNumbers.Count(k => k <= highest);
        return last = new(new(columns, rows), basis, rings, whole, Between(0.85, 1), Between(1, double.MaxValue));
    }

    /// <summary>
    /// The rings, of which so many are whole, and the modes just inside and beyond the last of those.
    /// </summary>
    private sealed record Layout(LatticeSize Size, ModeBasis Basis, Shells Rings, int Whole, int[] Rim, int[] Corners);
}
