namespace CField.Potentials;

/// <summary>V(x, y, t) = strength(t)·shape(x − x₀(t), y − y₀(t)).</summary>
internal abstract class PlacedPotential(PlacementOptions options) : IPotential
{
    private readonly Schedule schedule = new(options);

    public virtual bool Moves => schedule.Moves;

    public double[] On(PotentialPoints points)
    {
        var (centred, strength) = Place(points);
        var values = Shape(centred);
        Scale(values, strength);
        return values;
    }

    public virtual IEnumerable<double> Corners(double start, double finish, double timeStep) =>
        schedule.Corners(start, finish, timeStep);

    protected static void Scale(double[] values, double factor)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] *= factor;
        }
    }

    /// <summary>The values of an option that takes one for both axes, or one for each.</summary>
    protected static (double X, double Y) OneOrTwo(IReadOnlyList<double> values, string option) =>
        values.Count is 1 or 2
            ? (values[0], values[^1])
            : throw new InputException($"'{option}' is one value, or two for x and y, not {values.Count}", option);

    /// <summary>The potential in nK at full strength, at points that count from its centre.</summary>
    protected abstract double[] Shape(PotentialPoints centred);

    /// <summary>The points as seen from the potential's centre at their time, and its strength then.</summary>
    protected (PotentialPoints Centred, double Strength) Place(PotentialPoints points)
    {
        var now = schedule.At(points.Time);
        var centred = points with
        {
            X = Array.ConvertAll(points.X, x => x - now.X),
            Y = Array.ConvertAll(points.Y, y => y - now.Y),
        };
        return (centred, now.Strength);
    }
}

/// <summary>A shape of the form Σ a(x)·b(y).</summary>
internal abstract class SeparablePotential(PlacementOptions options) : PlacedPotential(options), ISeparablePotential
{
    public IReadOnlyList<(double[] AlongX, double[] AlongY)> Terms(PotentialPoints points)
    {
        var (centred, strength) = Place(points);
        var terms = ShapeTerms(centred);
        foreach (var (alongX, _) in terms)
        {
            Scale(alongX, strength);
        }

        return terms;
    }

    protected static double[] Constant(double[] positions, double value) => Array.ConvertAll(positions, _ => value);

    /// <summary>The terms at full strength, each in new arrays, at points that count from the centre.</summary>
    protected abstract (double[] AlongX, double[] AlongY)[] ShapeTerms(PotentialPoints centred);

    protected sealed override double[] Shape(PotentialPoints centred)
    {
        var columns = centred.X.Length;
        var values = new double[columns * centred.Y.Length];
        foreach (var (alongX, alongY) in ShapeTerms(centred))
        {
            for (var row = 0; row < alongY.Length; row++)
            {
                for (var column = 0; column < columns; column++)
                {
                    values[row * columns + column] += alongX[column] * alongY[row];
                }
            }
        }

        return values;
    }
}
