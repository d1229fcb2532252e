namespace CField.Importers;

internal static class Thumbnail
{
    private const int MaxSide = 512;

    /// <summary>A grid small enough for a picture, made of the means of blocks of points.</summary>
    public static Grid<T> Of<T>(Grid<T> grid)
        where T : struct, INumberBase<T>
    {
        int width = (grid.Columns + MaxSide - 1) / MaxSide;
        int height = (grid.Rows + MaxSide - 1) / MaxSide;
        int columns = grid.Columns / width;
        int rows = grid.Rows / height;
        var small = new Grid<T>(
            new(columns * width * grid.Dx, rows * height * grid.Dy),
            columns,
            rows,
            new T[columns * rows]
        );
        var weight = T.CreateChecked(1.0 / (width * height));
        for (var row = 0; row < rows * height; row++)
        {
            for (var column = 0; column < columns * width; column++)
            {
                small[row / height, column / width] += weight * grid[row, column];
            }
        }

        return small;
    }
}
