using CField.Engine.Execution;

namespace CField.Engine.Tests;

internal sealed class OrderedWorkTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Test]
    public void A_thread_that_comes_free_joins_in_and_the_order_holds()
    {
        var run = new RunState(null, new HostSettings(), RunLog.Silent, CancellationToken.None);
        using var secondIsDone = new ManualResetEventSlim();
        bool Work(int piece)
        {
            if (piece > 0)
            {
                secondIsDone.Set();
                return true;
            }

            run.ThreadsEach = 2;
            return secondIsDone.Wait(Patience);
        }

        List<(int, bool)> accepted = [];
        new OrderedWork<bool>(run, 0, 9, Work).Run((piece, wasJoined) => accepted.Add((piece, wasJoined)), () => { });
        Assert.That(accepted, Is.EqualTo(Enumerable.Range(0, 9).Select(piece => (piece, true))));
    }

    [Test]
    public void A_stop_saves_every_piece_before_it([Values(1, 4)] int threads)
    {
        var run = new RunState(null, new HostSettings(), RunLog.Silent, CancellationToken.None);
        run.ThreadsEach = threads;
        var work = new OrderedWork<int>(run, 2, 50, piece =>
            piece < 7 ? piece : throw new OperationCanceledException()
        );
        List<int> accepted = [];
        int[] saved = [];
        Assert.Throws<OperationCanceledException>(() =>
            work.Run((_, result) => accepted.Add(result), save: () => saved = [.. accepted])
        );
        Assert.That(saved, Is.EqualTo(Enumerable.Range(2, 5)));
    }
}
