namespace CField.Simulations;

/// <summary>
/// V = (1 − s)·V_before + s·V_after, with s rising through a ramp. Both are cut off as a trap's parts are.
/// </summary>
/// <param name="period">Gives both potentials, and s.</param>
/// <param name="ceilings">In nK.</param>
internal sealed class RampedPotential(Period period, (double Before, double After) ceilings) : IPotential
{
    private readonly Sum before = new(period.From.Potential, ceilings.Before);
    private readonly Sum after = new(period.To.Potential, ceilings.After);

    public bool Moves => true;

    public double[] On(PotentialPoints points)
    {
        var values = new double[points.X.Length * points.Y.Length];
        var progress = period.Progress(points.Time);
        before.AddTo(values, 1 - progress, points);
        after.AddTo(values, progress, points);
        return values;
    }

    public IEnumerable<double> Corners(double start, double finish, double timeStep) =>
        period.From.Potential.Concat(period.To.Potential).SelectMany(part => part.Corners(start, finish, timeStep));

    private sealed class Sum(IReadOnlyList<IPotential> parts, double ceiling)
    {
        // The parts that stand still are computed once for each grid.
        private (PotentialPoints Points, double[] Values)? still;

        public void AddTo(double[] sum, double weight, PotentialPoints points)
        {
            Add(sum, weight, Still(points));
            foreach (var part in parts.Where(part => part.Moves))
            {
                Add(sum, weight, part.On(points));
            }
        }

        private static void Add(double[] sum, double weight, double[] values)
        {
            for (var i = 0; i < sum.Length; i++)
            {
                sum[i] += weight * values[i];
            }
        }

        private double[] Still(PotentialPoints points)
        {
            if (still is var (known, values) && known.X.SequenceEqual(points.X) && known.Y.SequenceEqual(points.Y))
            {
                return values;
            }

            var sum = new double[points.X.Length * points.Y.Length];
            foreach (var part in parts.Where(part => !part.Moves))
            {
                Add(sum, 1, part.On(points));
            }

            still = (points, Array.ConvertAll(sum, value => Math.Min(value, ceiling)));
            return still.Value.Values;
        }
    }
}
