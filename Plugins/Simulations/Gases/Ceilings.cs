namespace CField.Simulations;

/// <summary>
/// Keeps the ceiling above the atoms when a cloud is put into another potential at once. All is in working units.
/// </summary>
/// <param name="home">V in which the cloud was made.</param>
/// <param name="depth">μ − min V.</param>
/// <param name="temperature">T.</param>
internal sealed class Ceilings(Grid<double> home, double depth, double temperature)
{
    // In units of ħ over the gas's energy, the atoms hardly move during a pulse, and cannot follow a sudden ramp.
    private const double LongestPulse = 3;
    private const double LongestSuddenRamp = 10;

    private readonly double floor = home.Values.Min();

    private double Energy => Math.Max(depth, temperature);

    /// <summary>The usual ceiling, or a higher one if that would cut the potential off where there are atoms.</summary>
    /// <param name="trap">The new potential, with the usual ceiling.</param>
    /// <param name="duration">How long it lasts.</param>
    /// <param name="ramp">How long it takes to come.</param>
    public double For(Trap trap, double duration, double ramp = 0)
    {
        var usual = trap.Ceiling;
        if (ramp * Energy > LongestSuddenRamp)
        {
            return usual;
        }

        var still = new Trap([.. trap.Parts.Where(part => !part.Moves)], trap.Units);
        var values = still.On(home.Box, home.Columns, home.Rows).Values;

        // A pulse costs few steps however high it is, and may find the cloud moved or spread. So it is kept whole
        // everywhere but deep in the old walls.
        var edge = floor + 1.5 * depth + 3 * temperature;
        edge = duration * Energy < LongestPulse ? Math.Max(edge, (floor + usual) / 2) : edge;
        var highest = values.Where((_, i) => home.Values[i] <= edge).Max();
        return highest > usual ? highest + 5 * Energy : usual;
    }
}
