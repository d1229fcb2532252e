using System.Globalization;

namespace CField.Engine.Exchange;

/// <summary>The grid on which a user asks for fields.</summary>
internal static class GridSize
{
    private const int MostPoints = 8192;

    /// <summary>Reads "256", or "256x128" with x first.</summary>
    public static LatticeSize Parse(string text)
    {
        var sides = Array.ConvertAll(text.Split(['x', 'X', '×'], 2), side =>
            int.TryParse(side, CultureInfo.InvariantCulture, out var points) ? points : 0
        );
        return Checked(sides[0], sides[^1]);
    }

    public static LatticeSize Checked(int columns, int rows) =>
        columns is >= 1 and <= MostPoints && rows is >= 1 and <= MostPoints
            ? new(columns, rows)
            : throw new InputException($"the grid needs from 1 to {MostPoints} points along x, and along y.");
}
