namespace CField.Reports;

/// <summary>The data of one series, before it has a name and a colour.</summary>
/// <param name="Input">Its input; the first, if it gathers several.</param>
/// <param name="Point">The swept parameters that are fixed along it.</param>
/// <param name="XLabel">The quantity along x.</param>
/// <param name="YLabel">The quantity along y.</param>
/// <param name="X">The positions.</param>
/// <param name="Y">The estimates.</param>
internal sealed record Trace(
    StepInput Input,
    IReadOnlyList<Coordinate> Point,
    Label XLabel,
    Label YLabel,
    double[] X,
    IReadOnlyList<Estimate> Y
)
{
    /// <summary>Whether another step may have measured these points: they come with a fit, or from upstream.</summary>
    public bool IsBorrowed { get; init; }

    /// <summary>The standard errors of the positions; null if they have none.</summary>
    public double[]? XErrors
    {
        get;
        init => field = value?.Any(error => error > 0) == true ? value : null;
    }

    /// <summary>Whether the points are the user's own, read from a table.</summary>
    public bool IsMeasured { get; init; }

    /// <summary>The curves fitted to it.</summary>
    public List<Fit> Fits { get; init; } = [];

    /// <summary>The points that have a value.</summary>
    public IEnumerable<(double X, double Y)> Points =>
        X.Zip(Y, (x, y) => (X: x, Y: y.Value)).Where(point => double.IsFinite(point.X + point.Y));

    /// <summary>Whether it shows all that the other does.</summary>
    public bool Covers(Trace other) =>
        YLabel.Name == other.YLabel.Name
        && SweepPoints.Agree(Point, other.Point)
        && Points.ToHashSet().IsSupersetOf(other.Points);
}

/// <summary>A fitted curve, and the step that fitted it.</summary>
internal sealed record Fit(string Step, double[] X, double[] Y);
