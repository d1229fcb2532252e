namespace CField.Numerics;

/// <summary>The atoms outside the c-field have no motion of their own, so they ride with the cloud's centre.</summary>
public static class Riding
{
    // With more of the c-field than this spread evenly over the box, there is no cloud to follow.
    private const double MostFloor = 0.85;

    /// <summary>
    /// How far a warm cloud has moved from where it rested, in µm; zero for any other gas. The classical atoms at the
    /// edge of the box are a floor under the cloud, which no shift changes, so they do not count.
    /// </summary>
    public static (double X, double Y) Displacement(this Sample sample) => sample.Shared(nameof(Displacement), () =>
        {
            if (sample.Gas.Cloud is not { CFieldDensity: { } rest, IRegionDensity: not null })
            {
                return (0.0, 0.0);
            }

            var now = sample.Field(rest.Columns, rest.Rows).Map(psi => FieldEnergy.Dot(psi, psi));
            double Along(Func<Grid<double>, double[]> profile, double pitch)
            {
                var (before, after) = (profile(rest), profile(now));
                var moving = before.Sum() - before.Length * before[0];
                var growth = Math.Max(1e-3, (after.Sum() - before.Length * before[0]) / moving);
                return moving < (1 - MostFloor) * before.Sum()
                    ? 0
                    : pitch * (Moment(after) / growth - Moment(before)) / moving;
            }

            return (Along(InColumns, rest.Dx), Along(InRows, rest.Dy));
        });

    /// <summary>A periodic grid moved along, by linear interpolation.</summary>
    internal static Grid<double> Moved(Grid<double> grid, (double X, double Y) by)
    {
        var (across, up) = (-by.X / grid.Dx, -by.Y / grid.Dy);
        var (left, bottom) = ((int)Math.Floor(across), (int)Math.Floor(up));
        static int Wrapped(int index, int count) => (index % count + count) % count;
        double InRow(int row, int column) =>
            double.Lerp(
                grid[row, Wrapped(column + left, grid.Columns)],
                grid[row, Wrapped(column + left + 1, grid.Columns)],
                across - left
            );
        double At(int row, int column) =>
            double.Lerp(
                InRow(Wrapped(row + bottom, grid.Rows), column),
                InRow(Wrapped(row + bottom + 1, grid.Rows), column),
                up - bottom
            );

        return grid with
        {
            Values = [.. grid.Values.Select((_, i) => At(i / grid.Columns, i % grid.Columns))],
        };
    }

    // The first point lies at −L/2 and at +L/2 alike.
    private static double Moment(double[] profile) =>
        profile.Select((n, i) => i == 0 ? 0 : n * (i - profile.Length / 2.0)).Sum();

    private static double[] InRows(Grid<double> grid) => [.. grid.Values.Chunk(grid.Columns).Select(row => row.Sum())];

    private static double[] InColumns(Grid<double> grid) =>
        [.. Enumerable.Range(0, grid.Columns).Select(x => Enumerable.Range(0, grid.Rows).Sum(y => grid[y, x]))];
}
