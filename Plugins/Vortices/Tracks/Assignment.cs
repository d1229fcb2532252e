namespace CField.Vortices;

/// <summary>A possible link from a row to a column, with its cost from 0 to 1.</summary>
internal readonly record struct Candidate(int Row, int Column, double Cost);

/// <summary>
/// Links rows to columns one to one, at the least total cost, where a row without a link costs 1. It adds one row at a
/// time along the shortest augmenting path (Jonker and Volgenant), and so only visits what lies near that row.
/// </summary>
internal static class Assignment
{
    /// <summary>For each row its column, or −1.</summary>
    public static int[] Solve(int rows, int columns, IEnumerable<Candidate> candidates)
    {
        // Each row has a spare column of its own, which stands for "no link".
        var spares = Enumerable.Range(0, rows).Select(row => new Candidate(row, columns + row, 1));
        var choices = candidates.Concat(spares).ToLookup(candidate => candidate.Row);
        var owners = new Candidate?[columns + rows];
        var prices = new double[columns + rows];
        var columnOf = new int[rows];
        for (var row = 0; row < rows; row++)
        {
            var (reached, free) = Search(row, choices, owners, prices);
            foreach (var (column, way) in reached)
            {
                prices[column] += reached[free].Distance - way.Distance;
            }

            for (var column = free; column >= 0;)
            {
                var link = reached[column].Link;
                owners[column] = link;
                (columnOf[link.Row], column) = (column, link.Row == row ? -1 : columnOf[link.Row]);
            }
        }

        return Array.ConvertAll(columnOf, column => column < columns ? column : -1);
    }

    // Dijkstra's search from a row to the nearest free column. The prices keep every step's cost from being negative.
    private static (Dictionary<int, (Candidate Link, double Distance)> Reached, int Free) Search(
        int start,
        ILookup<int, Candidate> choices,
        Candidate?[] owners,
        double[] prices
    )
    {
        var reached = new Dictionary<int, (Candidate Link, double Distance)>();
        var open = new PriorityQueue<Candidate, double>(
            choices[start].Select(link => (link, link.Cost + prices[link.Column]))
        );
        while (true)
        {
            _ = open.TryDequeue(out var link, out var distance);
            if (!reached.TryAdd(link.Column, (link, distance)))
            {
                continue;
            }

            if (owners[link.Column] is not { } held)
            {
                return (reached, link.Column);
            }

            var given = distance - held.Cost - prices[held.Column];
            open.EnqueueRange(choices[held.Row].Select(other => (other, given + other.Cost + prices[other.Column])));
        }
    }
}
