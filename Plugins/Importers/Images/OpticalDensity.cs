namespace CField.Importers;

/// <summary>OD = ln[(probe − dark)/(atoms − dark)], by Beer's law with no correction for the saturation of the transition.</summary>
internal static class OpticalDensity
{
    // Below this share of the mean probe light, the ratio is noise.
    private const double LeastLight = 0.02;

    /// <summary>Without a probe frame, only the dark frame is subtracted.</summary>
    public static Shot Of(CameraFrame atoms, CameraFrame? probe, CameraFrame? dark)
    {
        var passed = Subtract(atoms.Values, dark);
        if (probe is null)
        {
            return new(passed, null);
        }

        var light = Subtract(probe.Values, dark);
        var least = LeastLight * light.Average();
        if (least <= 0)
        {
            throw probe.Stack.Error(
                $"{probe.Name} is no brighter than the dark frame. Check that 'probe' and 'dark' are not swapped."
            );
        }

        var shot = new Shot(new double[light.Length], new Flaw[light.Length]);
        double atomsCeiling = Ceiling(atoms.Values),
            probeCeiling = Ceiling(probe.Values);
        for (var i = 0; i < light.Length; i++)
        {
            var flaw = shot.Flaws![i] =
                light[i] <= least ? Flaw.Unlit
                : passed[i] <= 0 ? Flaw.Opaque
                : atoms.Values[i] == atomsCeiling || probe.Values[i] == probeCeiling ? Flaw.Saturated
                : Flaw.None;
            shot.Values[i] = flaw is Flaw.Unlit or Flaw.Opaque ? 0 : Math.Log(light[i]) - Math.Log(passed[i]);
        }

        Repair(shot, atoms.Stack.Columns);
        return shot;
    }

    private static double[] Subtract(double[] counts, CameraFrame? dark) =>
        dark is null ? counts : [.. counts.Zip(dark.Values, (count, offset) => count - offset)];

    /// <summary>The greatest count if it is 2ⁿ − 1, for a camera of 8 to 16 bits, or that shifted to fill 16 bits; else NaN.</summary>
    private static double Ceiling(double[] counts) =>
        counts.Max() is var most and (255 or 1023 or 4095 or 16383 or 65535 or 65532 or 65520) ? most : double.NaN;

    // A flawed pixel takes the mean of its sound neighbours. With none, an opaque one takes the greatest density measured, and the others
    // stay.
    private static void Repair(Shot shot, int columns)
    {
        var (values, flaws, rows) = (shot.Values, shot.Flaws!, shot.Values.Length / columns);
        var greatest = values.Max();
        for (var i = 0; i < values.Length; i++)
        {
            if (flaws[i] == Flaw.None)
            {
                continue;
            }

            var (sum, sound) = (0.0, 0);
            for (var row = Math.Max(0, i / columns - 1); row <= Math.Min(rows - 1, i / columns + 1); row++)
            {
                for (
                    var column = Math.Max(0, i % columns - 1);
                    column <= Math.Min(columns - 1, i % columns + 1);
                    column++
                )
                {
                    if (flaws[row * columns + column] == Flaw.None)
                    {
                        (sum, sound) = (sum + values[row * columns + column], sound + 1);
                    }
                }
            }

            values[i] =
                sound > 0 ? sum / sound
                : flaws[i] == Flaw.Opaque ? greatest
                : values[i];
        }
    }
}
