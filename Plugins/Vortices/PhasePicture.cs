namespace CField.Vortices;

/// <summary>
/// The phase of a field, with its vortices marked. In a potential it is blank where they do not count.
/// </summary>
internal static class PhasePicture
{
    private const int MostPoints = 512;
    private const int MostMarkers = 5000;

    public static Picture Of(
        Grid<Complex> field,
        IReadOnlyList<Vortex> vortices,
        string title,
        Gas gas,
        DegenerateRegion? region
    )
    {
        var across = (field.Columns - 1) / MostPoints + 1;
        var down = (field.Rows - 1) / MostPoints + 1;
        var phase = Thinned.Like<double>(field, across, down);
        for (var row = 0; row < phase.Rows; row++)
        {
            for (var column = 0; column < phase.Columns; column++)
            {
                var isShown = region?.Contains(column * phase.Dx, row * phase.Dy) ?? true;
                phase[row, column] = isShown ? field[row * down, column * across].Phase : double.NaN;
            }
        }

        var (left, bottom) = gas.Origin();
        var legible = vortices.Count <= MostMarkers;
        return new("phase [rad]", phase)
        {
            Title = legible ? title : $"{title} (too many vortices to mark)".TrimStart(),
            Cyclic = true,
            Left = left,
            Bottom = bottom,
            Markers = legible ? [.. vortices.Select(v => new Marker(left + v.X, bottom + v.Y, v.Charge))] : [],
        };
    }
}
