// Pairs each vortex with one of the opposite sign so that the total length is least. Nearest neighbours may claim one
// partner twice; a matching cannot, so a free vortex shows as a long pair. Where the signs differ in number, the
// surplus stays unmatched.
[Plugin("vortex-matching", "Pairs vortices with antivortices by the matching of least total length.")]
public sealed class VortexMatching(VortexMatching.Options options) : IObservable
{
    public double RelativeCost => 50;

    public void Measure(Sample sample, Measurements into)
    {
        var vortices = sample.Vortices();
        var positive = vortices.Where(vortex => vortex.Charge > 0).ToArray();
        var negative = vortices.Where(vortex => vortex.Charge < 0).ToArray();
        var (fewer, more) = positive.Length <= negative.Length ? (positive, negative) : (negative, positive);
        double[] DistancesFrom(Vortex one) => [.. more.Select(other => Separation(one, other, sample.Gas))];

        var distances = Array.ConvertAll(fewer, DistancesFrom);
        var partners = Match(distances, more.Length);
        var matched = Enumerable.Range(0, more.Length).Where(column => partners[column] >= 0);
        double[] lengths = [.. matched.Select(column => distances[partners[column]][column])];
        into.Add("pairs", lengths.Length);
        into.Add("length", lengths.Sum());
        into.Add("long", lengths.Count(length => length > options.Long.In(sample.Gas)));
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var pairs = averages["pairs"];
        var meanLength = pairs.Value > 0 ? averages["length"] / pairs : Estimate.None("there are no pairs");
        return new StepResult().Add("pair_length [um]", meanLength).Add("N_long_pairs", averages["long"]);
    }

    private static double Separation(Vortex a, Vortex b, Gas gas) =>
        gas.Periodic
            ? double.Hypot(Math.IEEERemainder(a.X - b.X, gas.Box.Width), Math.IEEERemainder(a.Y - b.Y, gas.Box.Height))
            : double.Hypot(a.X - b.X, a.Y - b.Y);

    // The Hungarian method, in O(n³): each row joins along the cheapest chain of exchanges. It returns each column's
    // row, or −1.
    private static int[] Match(double[][] cost, int columns)
    {
        int[] owner = [.. Enumerable.Repeat(-1, columns)];
        int[] previous = new int[columns];
        double[] rowPrice = new double[cost.Length];
        double[] columnPrice = new double[columns];
        for (var newRow = 0; newRow < cost.Length; newRow++)
        {
            // Dijkstra's search for a free column, on costs that the prices keep from being negative.
            double[] reach = [.. Enumerable.Repeat(double.PositiveInfinity, columns)];
            var settled = new bool[columns];
            var row = newRow;
            var column = -1;
            var distance = 0.0;
            while (row >= 0)
            {
                var nearest = -1;
                for (var next = 0; next < columns; next++)
                {
                    var through = distance + cost[row][next] - rowPrice[row] - columnPrice[next];
                    if (!settled[next] && through < reach[next])
                    {
                        reach[next] = through;
                        previous[next] = column;
                    }

                    nearest = !settled[next] && (nearest < 0 || reach[next] < reach[nearest]) ? next : nearest;
                }

                settled[nearest] = true;
                row = owner[nearest];
                column = nearest;
                distance = reach[nearest];
            }

            rowPrice[newRow] += distance;
            foreach (var passed in Enumerable.Range(0, columns).Where(other => settled[other] && other != column))
            {
                rowPrice[owner[passed]] += distance - reach[passed];
                columnPrice[passed] -= distance - reach[passed];
            }

            for (; column >= 0; column = previous[column])
            {
                owner[column] = previous[column] < 0 ? newRow : owner[previous[column]];
            }
        }

        return owner;
    }

    public sealed record Options
    {
        [Option("The length above which a pair counts as long.", Positive = true)]
        public Distance Long { get; init; } = new(5);
    }
}
