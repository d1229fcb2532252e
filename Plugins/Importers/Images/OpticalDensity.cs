namespace CField.Importers;

/// <summary>
/// OD = ln[(probe − dark)/(atoms − dark)], by Beer's law. Saturation adds (probe − atoms)/C_sat.
/// Pixels outside the region may have no finite value. They count as unlit.
/// </summary>
internal static class OpticalDensity
{
    // Below this share of the mean probe light, the ratio is noise.
    private const double LeastLight = 0.02;

    /// <summary>Without a probe frame, only the dark frame is subtracted.</summary>
    public static Shot Of(CameraFrame atoms, CameraFrame? probe, CameraFrame? dark, double? saturationCounts)
    {
        var passed = Subtract(atoms.Values, dark);
        if (probe is null)
        {
            return new(passed, null);
        }

        var light = Subtract(probe.Values, dark);
        var least = LeastLight * light.Where(double.IsFinite).Average();
        if (least <= 0)
        {
            throw probe.File.Stack.Error(
                $"{probe.Name} is no brighter than the dark frame. Check that 'probe' and 'dark' are not swapped."
            );
        }

        var shot = new Shot(new double[light.Length], new Flaw[light.Length]);
        var (atomsCeiling, probeCeiling) = (Ceiling(atoms.Values), Ceiling(probe.Values));
        for (var i = 0; i < light.Length; i++)
        {
            var isUnlit = light[i] <= least || !double.IsFinite(light[i] + passed[i]);
            var isSaturated = atoms.Values[i] == atomsCeiling || probe.Values[i] == probeCeiling;
            var flaw =
                isUnlit ? Flaw.Unlit
                : passed[i] <= 0 ? Flaw.Opaque
                : isSaturated ? Flaw.Saturated
                : Flaw.None;
            shot.Flaws![i] = flaw;
            var saturation = (light[i] - passed[i]) / saturationCounts ?? 0;
            shot.Values[i] = flaw is Flaw.Unlit or Flaw.Opaque
                ? 0
                : Math.Log(light[i]) - Math.Log(passed[i]) + saturation;
        }

        Repair(shot, atoms.File.Columns);
        return shot;
    }

    private static double[] Subtract(double[] counts, CameraFrame? dark) =>
        dark is null ? counts : [.. counts.Zip(dark.Values, (count, offset) => count - offset)];

    /// <summary>The greatest count if it is the ceiling of a camera of 8 to 16 bits, perhaps shifted to 16.</summary>
    private static double? Ceiling(double[] counts) =>
        counts.Where(double.IsFinite).Max() is var most and (255 or 1023 or 4095 or 16383 or 65535 or 65532 or 65520)
            ? most
            : null;

    // A flawed pixel takes the mean of its sound neighbours. With none, an opaque one takes the greatest density
    // measured, and the others stay.
    private static void Repair(Shot shot, int columns)
    {
        var (values, flaws) = (shot.Values, shot.Flaws!);
        var greatest = values.Max();
        for (var i = 0; i < values.Length; i++)
        {
            if (flaws[i] != Flaw.None)
            {
                values[i] = MeanOfSoundNeighbours(shot, columns, i) ?? (flaws[i] == Flaw.Opaque ? greatest : values[i]);
            }
        }
    }

    private static double? MeanOfSoundNeighbours(Shot shot, int columns, int pixel)
    {
        var (row, column) = Math.DivRem(pixel, columns);
        var rows = shot.Values.Length / columns;
        var (sum, sound) = (0.0, 0);
        for (var y = Math.Max(0, row - 1); y <= Math.Min(rows - 1, row + 1); y++)
        {
            for (var x = Math.Max(0, column - 1); x <= Math.Min(columns - 1, column + 1); x++)
            {
                if (shot.Flaws![y * columns + x] == Flaw.None)
                {
                    sum += shot.Values[y * columns + x];
                    sound++;
                }
            }
        }

        return sound > 0 ? sum / sound : null;
    }
}
