namespace CField.Importers;

internal static class EvenSpacing
{
    /// <summary>In steps. Loose enough for coordinates in single precision, or printed with few digits.</summary>
    public const double Tolerance = 0.01;

    /// <summary>The step from each value to the next, or null unless they rise or fall evenly.</summary>
    public static double? Step(double[] values, double tolerance = Tolerance)
    {
        var step = (values[^1] - values[0]) / (values.Length - 1);
        var misses = values.Select((value, i) => Math.Abs(value - values[0] - i * step));
        return double.IsFinite(step) && misses.All(miss => miss < tolerance * Math.Abs(step)) ? step : null;
    }
}
