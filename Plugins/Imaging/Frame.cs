namespace CField.Imaging;

/// <summary>One side of a grid that is centred on the middle of the box: its first point is at −Length/2.</summary>
internal readonly record struct Side(int Points, double Pitch)
{
    public double Length => Points * Pitch;

    public double Position(int point) => (point - Points / 2.0) * Pitch;

    /// <summary>The wave number of an index of the discrete transform.</summary>
    public double WaveNumber(int index) => 2 * Math.PI / Length * (2 * index < Points ? index : index - Points);

    /// <summary>A side that is at least this long and transforms fast.</summary>
    public Side Covering(double length) =>
        this with
        {
            Points = Fourier.GoodSize((int)Math.Clamp(Math.Ceiling(length / Pitch), Points, 1 << 20)),
        };

    /// <summary>A side that is at least this long, and has this one's points among its own.</summary>
    public Side Around(double length) =>
        Covering(length) is var wide && (wide.Points - Points) % 2 == 0 ? wide : wide with { Points = wide.Points + 1 };
}

/// <summary>The shape of a grid that is centred on the middle of the box.</summary>
internal readonly record struct Frame(Side X, Side Y)
{
    public const int MostPoints = 4096;

    public Box Box => new(X.Length, Y.Length);

    public static Frame Of<T>(Grid<T> grid) => new(new(grid.Columns, grid.Dx), new(grid.Rows, grid.Dy));

    public Frame Scaled(double factor) => new(X with { Pitch = X.Pitch * factor }, Y with { Pitch = Y.Pitch * factor });

    /// <exception cref="StepFailedException">It is too large.</exception>
    public Grid<T> Empty<T>() =>
        (long)X.Points * Y.Points <= MostPoints * MostPoints
            ? new(Box, X.Points, Y.Points, new T[X.Points * Y.Points])
            : throw new StepFailedException(
                $"the cloud needs {X.Points} × {Y.Points} points, past the limit of {MostPoints}². "
                    + "Try a coarser gas, or a flight without 'interactions'"
            );

    /// <summary>A smaller grid's values in the middle of this one, with zeros round them.</summary>
    public Grid<T> Holding<T>(Grid<T> small)
    {
        var grid = Empty<T>();
        var (left, bottom) = ((X.Points - small.Columns) / 2, (Y.Points - small.Rows) / 2);
        for (var row = 0; row < small.Rows; row++)
        {
            Array.Copy(small.Values, row * small.Columns, grid.Values, (bottom + row) * X.Points + left, small.Columns);
        }

        return grid;
    }
}
