namespace CField;

/// <summary>An external potential V(x, y, t). Positions count from the middle of the box.</summary>
public interface IPotential
{
    /// <summary>Whether V changes with time. One that does not may be asked only once.</summary>
    bool Moves => false;

    /// <summary>V in nK at every point, row after row: x runs fastest.</summary>
    double[] On(PotentialPoints points);

    /// <summary>
    /// The times from start to finish at which V changes too suddenly for a time step of about this length, such as the
    /// edges of a short pulse. Steps end on them. All are in ms.
    /// </summary>
    IEnumerable<double> Corners(double start, double finish, double timeStep) => [];
}

/// <summary>
/// A potential of the form V = Σ a(x)·b(y), such as a Gaussian beam. One that moves then costs an integrator little.
/// </summary>
public interface ISeparablePotential : IPotential
{
    /// <summary>Each term's a at the points' x, and its b at their y. Their product is in nK.</summary>
    IReadOnlyList<(double[] AlongX, double[] AlongY)> Terms(PotentialPoints points);
}

/// <summary>Where and when a potential is wanted: at every pair of one x and one y.</summary>
/// <param name="X">Rising, evenly spaced positions in µm.</param>
/// <param name="Y">Rising, evenly spaced positions in µm.</param>
/// <param name="Time">The time in ms.</param>
/// <param name="Units">The atom's mass, which turns a trap frequency into an energy.</param>
public sealed record PotentialPoints(double[] X, double[] Y, double Time, Units Units)
{
    /// <summary>The points of a grid over a box. The first is at −L/2.</summary>
    public static PotentialPoints OfGrid(Box box, int columns, int rows, double time, Units units) =>
        new(Axis(box.Width, columns), Axis(box.Height, rows), time, units);

    private static double[] Axis(double side, int points) =>
        [.. Enumerable.Range(0, points).Select(i => side * i / points - side / 2)];
}
