namespace CField.Reports;

/// <summary>The marks along an axis, placed as fractions of its length.</summary>
/// <param name="Major">The labelled marks.</param>
/// <param name="Minor">The others.</param>
internal sealed record Ticks(IReadOnlyList<(double At, string Label)> Major, IReadOnlyList<double> Minor)
{
    public static Ticks None { get; } = new([], []);

    public static Ticks Phase { get; } = new([(0, "−π"), (0.5, "0"), (1, "π")], [0.25, 0.75]);

    /// <summary>Round values, as many as fit with their labels. The axis's length is in ems.</summary>
    public static Ticks For(Scale scale, double length, bool horizontal)
    {
        for (var most = Math.Clamp((int)(length / 2.4), 3, 8); ; most--)
        {
            var ticks = scale.Logarithmic && scale.Max / scale.Min >= 5 ? Decades(scale, most) : Even(scale, most);
            var neighbours = ticks.Major.Zip(ticks.Major.Skip(1));
            var distances = neighbours.Select(pair => (pair.Second.At - pair.First.At) * length);
            if (most <= 2 || !horizontal || distances.All(distance => distance > ticks.Widest(1) + 0.7))
            {
                return ticks;
            }
        }
    }

    /// <summary>The width of the widest label.</summary>
    public float Widest(float fontSize) =>
        Major.Select(tick => StyledText.Marked(tick.Label, fontSize).Width).DefaultIfEmpty().Max();

    public Ticks Unlabelled() => this with { Major = [.. Major.Select(tick => (tick.At, ""))] };

    private static Ticks Even(Scale scale, int most)
    {
        var least = (scale.Max - scale.Min) / most;
        var exponent = (int)Math.Floor(Math.Log10(least));
        var digit = Array.Find([1, 2, 5, 10], factor => factor * Math.Pow(10, exponent) >= least * (1 - 1e-9));
        var step = digit * Math.Pow(10, exponent);
        var decimals = digit == 10 ? -exponent - 1 : -exponent;
        var isPlain = Math.Max(Math.Abs(scale.Min), Math.Abs(scale.Max)) is >= 1e-3 and < 1e6;
        return Place(scale, Multiples(scale, step), Multiples(scale, step / (digit == 2 ? 4 : 5)), Label);

        string Label(double value) => isPlain ? Numbers.Fixed(value, decimals) : Numbers.Scientific(value, 12);
    }

    private static Ticks Decades(Scale scale, int most)
    {
        var first = (int)Math.Floor(Math.Log10(scale.Min));
        var powers = Enumerable.Range(first, (int)Math.Ceiling(Math.Log10(scale.Max)) - first + 1).ToList();
        var stride = (int)Math.Ceiling((Math.Log10(scale.Max) - Math.Log10(scale.Min)) / most);
        var major = Times([1, 2, 5], powers);
        if (major.Count > most && Times([1], powers).Count > 1)
        {
            major = Times([1], powers.Where(power => power % stride == 0));
        }

        var isPlain = major.All(value => value is > 0.0009 and < 9000);
        var minor = Times(stride > 1 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9], powers);
        return Place(scale, major, minor, value =>
            isPlain ? Numbers.Significant(value, 1) : Numbers.Scientific(value, 1)
        );

        List<double> Times(int[] digits, IEnumerable<int> exponents) =>
            [
                .. exponents
                    .SelectMany(power => digits.Select(digit => digit * Math.Pow(10, power)))
                    .Where(scale.Contains),
            ];
    }

    private static IEnumerable<double> Multiples(Scale scale, double step) =>
        Enumerable
            .Range(0, (int)((scale.Max - scale.Min) / step) + 3)
            .Select(i => (Math.Floor(scale.Min / step) + i) * step)
            .Where(scale.Contains);

    private static Ticks Place(
        Scale scale,
        IEnumerable<double> major,
        IEnumerable<double> minor,
        Func<double, string> label
    ) =>
        new(
            [.. major.Select(value => (Math.Clamp(scale.Fraction(value), 0, 1), label(value)))],
            [.. minor.Select(scale.Fraction)]
        );
}
