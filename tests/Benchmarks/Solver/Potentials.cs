namespace CField.Benchmarks;

/// <summary>A round harmonic trap that reaches this many nK at the middle of the box's side.</summary>
internal sealed record Bowl(double Height) : IPotential
{
    public double[] On(PotentialPoints points) =>
        [.. from y in points.Y from x in points.X select Height * (x * x + y * y) / (points.X[0] * points.X[0])];
}

/// <summary>A wall round a disc, with its height in nK and its radius and edge in µm.</summary>
internal sealed record Disc(double Height, double Radius, double Edge) : IPotential
{
    public double[] On(PotentialPoints points) =>
        [
            .. from y in points.Y
            from x in points.X
            select Height * (1 + Math.Tanh((double.Hypot(x, y) - Radius) / Edge)) / 2,
        ];
}

/// <summary>
/// A Gaussian beam of 30 nK and 2 µm that circles at 0.4 µm/ms, evaluated at each point as a formula is.
/// </summary>
internal record Beam : IPotential
{
    private protected const double Height = 30;
    private const double Width = 2;
    private const double Radius = 10;
    private const double Speed = 0.4;

    public bool Moves => true;

    public double[] On(PotentialPoints points)
    {
        var centre = Centre(points.Time);
        var values = new double[points.X.Length * points.Y.Length];
        var next = 0;
        foreach (var y in points.Y)
        {
            foreach (var x in points.X)
            {
                values[next++] = Height * Profile((x - centre.X) * (x - centre.X) + (y - centre.Y) * (y - centre.Y));
            }
        }

        return values;
    }

    private protected static (double X, double Y) Centre(double time) =>
        (Radius * Math.Cos(Speed * time / Radius), Radius * Math.Sin(Speed * time / Radius));

    private protected static double Profile(double squareDistance) => Math.Exp(-squareDistance / (2 * Width * Width));
}

/// <summary>The same beam, which also offers itself as a product.</summary>
internal sealed record SeparableBeam : Beam, ISeparablePotential
{
    public IReadOnlyList<(double[] AlongX, double[] AlongY)> Terms(PotentialPoints points)
    {
        var centre = Centre(points.Time);
        var alongX = Array.ConvertAll(points.X, x => Height * Profile((x - centre.X) * (x - centre.X)));
        return [(alongX, Array.ConvertAll(points.Y, y => Profile((y - centre.Y) * (y - centre.Y))))];
    }
}
