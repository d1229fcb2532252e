namespace CField.Engine.Execution;

/// <summary>
/// Gives the samples whose fields a simulation did not store: from memory, or by simulating them again from the
/// checkpoint before them. Random numbers come from counters in the state, so they are the same to the bit.
/// </summary>
internal sealed class Replay(PlannedTask task, RunState run, List<Segment> segments)
{
    // Enough for a source that reads from two places at once, on a few threads.
    private const int MostBookmarks = 6;

    // The states at which earlier requests ended, the oldest first. The next request mostly goes on from one.
    private readonly List<(int Next, ChainState State)> bookmarks = [];
    private (Segment Segment, Dictionary<string, double[]> Values)? storedLog;

    /// <summary>The samples of one segment from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public IEnumerable<StoredSample> Read(Segment segment, int first, int end)
    {
        for (var index = first; index < end;)
        {
            // A few at a time, so that memory stays bounded and other threads can measure meanwhile.
            var batchEnd = Math.Min(end, index + SegmentFile.Capacity(task.Recipe.Simulation!.Cost.Modes));
            var batch = run.Held.Find(task, index) is { } held ? [held] : Simulate(segment, index, batchEnd);
            index += batch.Count;
            foreach (var sample in batch)
            {
                yield return sample;
            }
        }
    }

    private static ChainState Copy(ChainState state)
    {
        var copy = new ChainState { Field = new(state.Field!.Basis, [.. state.Field.Amplitudes]), Time = state.Time };
        foreach (var (name, values) in state.Memory)
        {
            copy.Memory[name] = [.. values];
        }

        foreach (var diagnostic in state.Diagnostics)
        {
            copy.Diagnostics.Add(diagnostic);
        }

        return copy;
    }

    private List<StoredSample> Simulate(Segment segment, int first, int end)
    {
        lock (bookmarks)
        {
            // Another thread may have passed this way while we waited.
            if (run.Held.Find(task, first) is { } held)
            {
                return [held];
            }

            using var context = new TaskContext(task, run);
            var simulation = task.BuildSimulation(context, run.InputsOf(task));
            var (index, state) = StartFor(segment, first);
            var samples = new List<StoredSample>();
            for (; index < end; index++)
            {
                run.Cancellation.ThrowIfCancellationRequested();
                var logged = simulation.Next(state, index, run.Cancellation.ThrowIfCancellationRequested);
                Compare(logged, segment, index);
                var sample = StoredSample.Of(state, logged);
                run.Held.Offer(task, index, sample);
                if (index >= first)
                {
                    samples.Add(sample);
                }
            }

            Bookmark(end, state);
            return samples;
        }
    }

    /// <summary>The latest state that leads to a sample, and the index of the sample that it makes next.</summary>
    private (int Next, ChainState State) StartFor(Segment segment, int wanted)
    {
        var usable = bookmarks.FindAll(bookmark => bookmark.Next >= segment.First && bookmark.Next <= wanted);
        if (usable.Count == 0)
        {
            var checkpoint = run.Store.Chain(task.ChainKey).Before(segment.First, segments);
            return (segment.First, SegmentFile.ReadState(checkpoint.Path));
        }

        var nearest = usable.MaxBy(bookmark => bookmark.Next);
        if (nearest.Next == wanted)
        {
            _ = bookmarks.Remove(nearest);
            return nearest;
        }

        // The samples in between may be another thread's next request.
        return (nearest.Next, Copy(nearest.State));
    }

    private void Bookmark(int next, ChainState state)
    {
        if (next < segments[^1].End)
        {
            bookmarks.Add((next, state));
        }

        if (bookmarks.Count > MostBookmarks)
        {
            bookmarks.RemoveAt(0);
        }
    }

    // Another kind of processor rounds differently, and a chaotic trajectory then parts from the first.
    private void Compare(IReadOnlyDictionary<string, double> logged, Segment segment, int index)
    {
        if (storedLog?.Segment != segment)
        {
            storedLog = (segment, SegmentFile.ReadLog(segment.File.Path));
        }

        var then = storedLog.Value.Values;
        if (
            logged.Any(now =>
                then.TryGetValue(now.Key, out var series) && !series[index - segment.First].Equals(now.Value)
            )
        )
        {
            run.InexactReplays[task] = true;
        }
    }
}
