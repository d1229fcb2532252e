using static System.FormattableString;

namespace CField.Potentials;

/// <summary>A wall: V = height·[1 + tanh(d/edge)]/2 at a distance d beyond its line.</summary>
internal abstract record WallOptions : PlacementOptions
{
    [Option("The potential far beyond the wall. It is zero inside.", Unit = "nK", Min = -Highest, Max = Highest)]
    public required double Height { get; init; }

    [Option("The wall's width: it rises as tanh(distance/edge).", Unit = "um", Positive = true)]
    public double Edge { get; init; } = 0.5;

    /// <summary>
    /// 1 well within a wall at ±<paramref name="reach"/>, and 0 well beyond. Both sides count, so it has no kink at 0.
    /// </summary>
    public double Within(double reach, double position) =>
        (Math.Tanh((reach + position) / Edge) + Math.Tanh((reach - position) / Edge)) / 2;

    /// <summary>The wall round a shape that depends on the radius alone.</summary>
    public double[] Round(PotentialPoints centred, Func<double, double> inside)
    {
        var values = new double[centred.X.Length * centred.Y.Length];
        var index = 0;
        foreach (var y in centred.Y)
        {
            foreach (var x in centred.X)
            {
                values[index++] = Height * (1 - inside(Math.Sqrt(x * x + y * y)));
            }
        }

        return values;
    }
}

[Plugin("disc", "A flat disc inside a round wall.", ResultsVersion = 1)]
internal sealed class Disc(Disc.Options options) : PlacedPotential(options)
{
    protected override double[] Shape(PotentialPoints centred) =>
        options.Round(centred, r => options.Within(options.Radius, r));

    internal sealed record Options : WallOptions
    {
        [Option("The radius at which the wall has half its height.", Unit = "um", Positive = true)]
        public required double Radius { get; init; }
    }
}

[Plugin("ring", "A flat ring between two round walls.", ResultsVersion = 1)]
internal sealed class Ring : PlacedPotential
{
    private readonly Options options;

    public Ring(Options options)
        : base(options)
    {
        if (options.InnerRadius >= options.OuterRadius)
        {
            throw new InputException(
                Invariant($"'innerRadius' must be less than 'outerRadius', {options.OuterRadius:G6} um"),
                "innerRadius"
            );
        }

        this.options = options;
    }

    protected override double[] Shape(PotentialPoints centred) =>
        options.Round(centred, r => options.Within(options.OuterRadius, r) - options.Within(options.InnerRadius, r));

    internal sealed record Options : WallOptions
    {
        [Option("The radius at which the inner wall has half its height.", Unit = "um", Positive = true)]
        public required double InnerRadius { get; init; }

        [Option("The radius at which the outer wall has half its height.", Unit = "um", Positive = true)]
        public required double OuterRadius { get; init; }
    }
}

[Plugin("rectangle", "A flat rectangle inside straight walls.", ResultsVersion = 1)]
internal sealed class Rectangle(Rectangle.Options options) : SeparablePotential(options)
{
    // V = height − height·inside(x)·inside(y).
    protected override (double[] AlongX, double[] AlongY)[] ShapeTerms(PotentialPoints centred)
    {
        var floorAlongX = Array.ConvertAll(centred.X, x => -options.Height * options.Within(options.Size.Width / 2, x));
        var floorAlongY = Array.ConvertAll(centred.Y, y => options.Within(options.Size.Height / 2, y));
        return [(Constant(centred.X, options.Height), Constant(centred.Y, 1)), (floorAlongX, floorAlongY)];
    }

    internal sealed record Options : WallOptions
    {
        [Option("The sides, between the walls' half heights: one, or two as in 40 um x 30 um.", Unit = "um")]
        public required Box Size { get; init; }
    }
}
