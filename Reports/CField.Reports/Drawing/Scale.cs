namespace CField.Reports;

/// <summary>The range of an axis, and the map from values to fractions of its length.</summary>
internal sealed record Scale(double Min, double Max, bool Logarithmic = false)
{
    private const double Padding = 0.045;

    /// <summary>The axis's own ends where it has them; otherwise the values' extent, with a little room.</summary>
    public static Scale Fit(Axis axis, IEnumerable<double> values)
    {
        var shape = new Scale(0, 1, axis.Logarithmic);
        double? Given(double? end) =>
            end is { } value && double.IsFinite(shape.Flatten(value)) ? shape.Flatten(value) : null;
        var (givenLow, givenHigh) = (Given(axis.Min), Given(axis.Max));
        var flat = values
            .Select(shape.Flatten)
            .Where(double.IsFinite)
            .DefaultIfEmpty(givenLow ?? givenHigh ?? 0)
            .ToList();
        var low = givenLow ?? Math.Min(flat.Min(), givenHigh ?? double.MaxValue);
        var high = Math.Max(low, givenHigh ?? flat.Max());
        var magnitude = axis.Logarithmic ? 5 : Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low <= 1e-9 * magnitude + 1e-290)
        {
            // What is zero throughout is most likely a count or a probability, which cannot be negative.
            if (magnitude <= 1e-290)
            {
                return shape with { Min = givenLow ?? -Padding, Max = 1 + Padding };
            }

            var half = 0.1 * magnitude;
            return shape with { Min = shape.Restore(low - half), Max = shape.Restore(high + half) };
        }

        var room = Padding * (high - low);
        return shape with
        {
            Min = shape.Restore(givenLow ?? low - room),
            Max = shape.Restore(givenHigh ?? high + room),
        };
    }

    /// <summary>
    /// 0 at the lower end and 1 at the upper; NaN for what the axis cannot show. Far values are held to what a renderer
    /// can draw.
    /// </summary>
    public double Fraction(double value) =>
        double.IsFinite(Flatten(value))
            ? Math.Clamp((Flatten(value) - Flatten(Min)) / (Flatten(Max) - Flatten(Min)), -1000, 1000)
            : double.NaN;

    public bool Contains(double value) => Fraction(value) is >= -1e-9 and <= 1 + 1e-9;

    private double Flatten(double value) => Logarithmic ? Math.Log10(value) : value;

    private double Restore(double flat) => Logarithmic ? Math.Pow(10, Math.Clamp(flat, -307, 308)) : flat;
}
