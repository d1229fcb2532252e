namespace CField.Simulations;

/// <summary>
/// Whether the gas is kept from the edges of its periodic box. Where it is not, any phase that an action imprints must
/// join up across them.
/// </summary>
/// <param name="AlongX">Whether no atoms cross the left and right edges.</param>
/// <param name="AlongY">Whether no atoms cross the lower and upper edges.</param>
internal readonly record struct Walls(bool AlongX, bool AlongY)
{
    public bool AllRound => AlongX && AlongY;

    public static Walls Of(Gas gas)
    {
        if (!gas.Periodic || gas.Cloud is not { Potential: var potential })
        {
            return new(!gas.Periodic, !gas.Periodic);
        }

        // The condensate ends where V passes μ. Until μ is known, any rise toward the edge may be a wall.
        var (least, most) = (potential.Values.Min(), potential.Values.Max());
        var surface = Math.Max(gas.ChemicalPotential ?? least, least + 1e-3 * (most - least));
        var left = Enumerable.Range(0, potential.Rows).Min(row => potential[row, 0]);
        var bottom = Enumerable.Range(0, potential.Columns).Min(column => potential[0, column]);
        return new(left > surface, bottom > surface);
    }
}

internal static class FieldFactors
{
    /// <summary>
    /// The field times a function of x and y on the model's own grid, with positions as the user counts them.
    /// </summary>
    public static ModeField Times(this ModeField field, Gas gas, Func<double, double, Complex> factor)
    {
        var (columns, rows) = field.Basis.ModelGrid();
        var psi = field.ToGrid(columns, rows);
        var (left, bottom) = gas.Origin();
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                psi[row, column] *= factor(left + column * psi.Dx, bottom + row * psi.Dy);
            }
        }

        return psi.ToModes(field.Basis);
    }
}
