namespace CField.Importers;

internal static class EvenSpacing
{
    /// <summary>In steps. Loose enough for coordinates in single precision, or printed with few digits.</summary>
    public const double Tolerance = 0.01;

    /// <summary>The even run that these values are, if only their few printed digits make them uneven.</summary>
    public static double[] Unrounded(double[] values)
    {
        const int MostDecimals = 9;
        bool AreMultiples(double unit) => values.All(value => Math.Abs(Math.IEEERemainder(value, unit)) < 1e-4 * unit);
        var lastDigit = Enumerable.Range(0, MostDecimals).Select(n => Math.Pow(10, -n)).FirstOrDefault(AreMultiples);
        var meanStep = Math.Abs(values[^1] - values[0]) / (values.Length - 1);
        if (Step(values) is not null || lastDigit > meanStep / 3 || Step(values, lastDigit / meanStep) is not { } step)
        {
            return values;
        }

        return [.. values.Select((_, i) => values[0] + i * step)];
    }

    /// <summary>The step from each value to the next, or null unless they rise or fall evenly.</summary>
    public static double? Step(double[] values, double tolerance = Tolerance)
    {
        var step = (values[^1] - values[0]) / (values.Length - 1);
        var misses = values.Select((value, i) => Math.Abs(value - values[0] - i * step));
        return double.IsFinite(step) && misses.All(miss => miss < tolerance * Math.Abs(step)) ? step : null;
    }
}
