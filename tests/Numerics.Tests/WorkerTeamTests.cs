using System.Collections.Concurrent;

namespace CField.Tests.Transforms;

internal sealed class WorkerTeamTests
{
    [Test]
    public void Each_item_runs_once_a_run_however_the_team_changes()
    {
        var runs = new int[7];
        var job = new WorkerTeam.Job(runs.Length, (item, _) => Interlocked.Increment(ref runs[item]));
        using var team = new WorkerTeam();
        for (var run = 1; run <= 2000; run++)
        {
            team.Run(job, 1 + run % 4);
            Assert.That(runs, Is.All.EqualTo(run));
        }
    }

    [Test]
    public void Workers_take_part_and_end_with_the_team()
    {
        var threads = new ConcurrentBag<Thread>();
        using var together = new Barrier(3);
        using (var team = new WorkerTeam())
        {
            team.Run(new(3, (_, _) => Meet()), 3);
        }

        Assert.That(threads.Distinct().Count(), Is.EqualTo(3));
        Assert.That(threads.Where(thread => thread.IsAlive), Is.EqualTo(new[] { Thread.CurrentThread }));

        void Meet()
        {
            threads.Add(Thread.CurrentThread);
            together.SignalAndWait(TimeSpan.FromSeconds(30));
        }
    }
}
