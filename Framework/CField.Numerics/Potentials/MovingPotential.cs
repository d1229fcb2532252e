namespace CField.Numerics;

/// <summary>Samples some moving parts of a trap, in working units, for a kernel's points.</summary>
internal sealed class MovingPotential(Trap trap, ModeBasis basis, PointGrid points)
{
    private const int Refinement = 2;

    // A probe has a point for every few modes along a side.
    private const int ModesPerProbePoint = 3;

    private readonly (int Columns, int Rows) sampled = BandLimit.SampledGrid(basis, Refinement);
    private readonly (int Columns, int Rows) probed = (ProbePoints(basis.MaxX), ProbePoints(basis.MaxY));

    /// <summary>ε of the fastest mode. A basis of one mode takes that of the longest wave in the box.</summary>
    public static double FastestEnergy(ModeBasis basis) =>
        Math.Max(ChebyshevSeries.GreatestSize(basis.Energies), 2 * Math.PI * Math.PI / basis.Box.Area);

    /// <inheritdoc cref="Trap.Corners"/>
    public IEnumerable<double> Corners(double start, double finish, double timeStep) =>
        trap.Corners(start, finish, timeStep);

    /// <summary>V at the points, row after row.</summary>
    public double[] Values(double time) =>
        BandLimit.Onto(points, basis, trap.On(basis.Box, sampled.Columns, sampled.Rows, time));

    /// <summary>V on a coarse grid.</summary>
    public double[] Probe(double time) => trap.On(basis.Box, probed.Columns, probed.Rows, time).Values;

    /// <summary>The terms a(x)·b(y) of separable parts, at the points' columns and rows.</summary>
    public IEnumerable<(double[] AlongX, double[] AlongY)> Terms(double time) =>
        from term in RawTerms(sampled, time)
        select basis.IsLattice
            ? term
            : (
                BandLimit.Along(term.AlongX, basis.MaxX, points.Columns),
                BandLimit.Along(term.AlongY, basis.MaxY, points.Rows)
            );

    /// <summary>The factors of separable parts on a coarse grid, one after another.</summary>
    public double[] ProbeTerms(double time)
    {
        var values = new List<double>();
        foreach (var (alongX, alongY) in RawTerms(probed, time))
        {
            values.AddRange(alongX);
            values.AddRange(alongY);
        }

        return [.. values];
    }

    private static int ProbePoints(int greatestMode) => Math.Max(2 * greatestMode / ModesPerProbePoint, 8);

    private IEnumerable<(double[] AlongX, double[] AlongY)> RawTerms((int Columns, int Rows) grid, double time)
    {
        var nanokelvin = trap.Units.Nanokelvin;
        var milliseconds = time * trap.Units.Millisecond;
        var places = PotentialPoints.OfGrid(basis.Box, grid.Columns, grid.Rows, milliseconds, trap.Units);
        foreach (var (alongX, alongY) in trap.Parts.Cast<ISeparablePotential>().SelectMany(part => part.Terms(places)))
        {
            if ((alongX.Length, alongY.Length) != grid)
            {
                throw new StepFailedException(
                    $"a potential gave factors of {alongX.Length} and {alongY.Length} values "
                        + $"for {grid.Columns} by {grid.Rows} points"
                );
            }

            if (!Array.TrueForAll(alongX, double.IsFinite) || !Array.TrueForAll(alongY, double.IsFinite))
            {
                // The trap's own refusal names the place.
                trap.On(basis.Box, grid.Columns, grid.Rows, time);
                throw new InputException("a factor of the potential is not finite", "potential");
            }

            yield return (Array.ConvertAll(alongX, value => value / nanokelvin), alongY);
        }
    }
}
