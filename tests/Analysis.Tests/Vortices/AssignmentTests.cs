using CField.Vortices;

namespace CField.Tests.Vortices;

internal sealed class AssignmentTests
{
    [Test]
    public void Links_cost_as_little_as_the_best_of_all_choices([Range(0, 19)] int seed)
    {
        var random = new RandomStream(1, "links", seed);
        var (rows, columns) = (random.Next(1, 7), random.Next(1, 7));
        var candidates = Enumerable
            .Range(0, rows * columns)
            .Select(i => new Candidate(i / columns, i % columns, random.NextDouble()))
            .Where(_ => random.NextDouble() < 0.6)
            .ToList();
        double Least(int row, int taken) =>
            row == rows
                ? 0
                : candidates
                    .Where(link => link.Row == row && (taken >> link.Column & 1) == 0)
                    .Select(link => link.Cost + Least(row + 1, taken | 1 << link.Column))
                    .Append(1 + Least(row + 1, taken))
                    .Min();

        var links = Assignment.Solve(rows, columns, candidates);
        var costs = links.Select(
            (column, row) => column < 0 ? 1 : candidates.Single(link => link.Row == row && link.Column == column).Cost
        );
        Assert.That(links.Where(column => column >= 0), Is.Unique);
        Assert.That(costs.Sum(), Is.EqualTo(Least(0, 0)).Within(1e-12));
    }

    [Test]
    public void Two_like_vortices_that_pass_each_other_keep_their_tracks()
    {
        var tracker = new Tracker(new(Box.Square(40)), reach: null, lags: 1);
        for (var frame = 0; frame < 12; frame++)
        {
            Assert.That(tracker.Advance([new(5 + 2 * frame, 20, 1), new(27 - 2 * frame, 20.5, 1)], frame), Is.Empty);
            Assert.That(tracker.Alive.Select(track => track.Number), Is.EqualTo(new[] { 0, 1 }));
        }
    }
}
