namespace CField.Vortices;

/// <summary>The phase of a field, with its vortices marked.</summary>
internal static class PhasePicture
{
    private const int MostPoints = 512,
        MostMarkers = 5000;

    public static Picture Of(Grid<Complex> field, IReadOnlyList<Vortex> vortices, string title)
    {
        int across = (field.Columns - 1) / MostPoints + 1,
            down = (field.Rows - 1) / MostPoints + 1;
        var phase = Thinned.Like<double>(field, across, down);
        for (var row = 0; row < phase.Rows; row++)
        {
            for (var column = 0; column < phase.Columns; column++)
            {
                phase[row, column] = field[row * down, column * across].Phase;
            }
        }

        var legible = vortices.Count <= MostMarkers;
        return new("phase [rad]", phase)
        {
            Title = legible ? title : $"{title} (too many vortices to mark)".TrimStart(),
            Cyclic = true,
            Markers = legible ? [.. vortices.Select(vortex => new Marker(vortex.X, vortex.Y, vortex.Charge))] : [],
        };
    }
}
