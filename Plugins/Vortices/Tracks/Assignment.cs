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
            // 1. Find the cheapest path from this row to a column that no row owns yet.
            var (reached, free) = Search(row, choices, owners, prices);

            // 2. Raise the price of each column that was cheaper to reach, so that no later step has a negative cost.
            foreach (var (column, path) in reached)
            {
                prices[column] += reached[free].Cost - path.Cost;
            }

            // 3. Walk the path back. Each row on it takes a new column, and leaves its old one to the row before.
            for (var column = free; column >= 0;)
            {
                var link = reached[column].LastLink;
                var vacated = link.Row == row ? -1 : columnOf[link.Row];
                owners[column] = link;
                columnOf[link.Row] = column;
                column = vacated;
            }
        }

        return Array.ConvertAll(columnOf, column => column < columns ? column : -1);
    }

    // Dijkstra's search from a row to the nearest free column. The prices keep every step's cost from being negative.
    private static (Dictionary<int, ShortestPath> Reached, int Free) Search(
        int start,
        ILookup<int, Candidate> choices,
        Candidate?[] owners,
        double[] prices
    )
    {
        var reached = new Dictionary<int, ShortestPath>();
        var open = new PriorityQueue<Candidate, double>(
            choices[start].Select(link => (link, link.Cost + prices[link.Column]))
        );
        while (true)
        {
            _ = open.TryDequeue(out var link, out var cost);
            if (!reached.TryAdd(link.Column, new(link, cost)))
            {
                continue;
            }

            if (owners[link.Column] is not { } held)
            {
                return (reached, link.Column);
            }

            // The column's owner would have to give it up, and take one of its other choices.
            var withoutHeld = cost - held.Cost - prices[held.Column];
            open.EnqueueRange(
                choices[held.Row].Select(other => (other, withoutHeld + other.Cost + prices[other.Column]))
            );
        }
    }

    /// <summary>The cheapest way to a column: the link that ends there, and the cost of the whole path.</summary>
    private readonly record struct ShortestPath(Candidate LastLink, double Cost);
}
