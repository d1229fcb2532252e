namespace CField.Engine.Execution;

/// <summary>
/// Holds the fields that the store does not keep, from their simulation until they have been measured. A measurement
/// cannot start sooner, because it needs the gas, whose density is a mean over the whole run. What does not fit in
/// memory, or is asked for later, is replayed.
/// </summary>
internal sealed class HeldSamples(long mostBytes)
{
    private readonly Dictionary<PlannedTask, Holding> holdings = [];
    private long bytes;

    /// <summary>Notes which simulations' samples these tasks will read. Only those are held.</summary>
    public void Expect(IEnumerable<PlannedTask> tasks)
    {
        // A figure or a step across the sweep comes last of all, and would keep the samples of every point in memory.
        foreach (var reader in tasks.Where(task => !task.ToleratesGaps))
        {
            foreach (var simulation in reader.SimulationsRead)
            {
                _ = holdings.TryAdd(simulation, new());
                _ = holdings[simulation].Readers.Add(reader);
            }
        }
    }

    /// <summary>Holds a sample if it will be read and there is room.</summary>
    public void Offer(PlannedTask simulation, int index, StoredSample sample)
    {
        lock (holdings)
        {
            var fits = bytes + sample.Bytes <= mostBytes;
            if (
                fits
                && holdings.TryGetValue(simulation, out var holding)
                && holding.Samples.TryAdd(index, sample.WithoutLog())
            )
            {
                bytes += sample.Bytes;
            }
        }
    }

    public StoredSample? Find(PlannedTask simulation, int index)
    {
        lock (holdings)
        {
            return holdings.GetValueOrDefault(simulation)?.Samples.GetValueOrDefault(index);
        }
    }

    /// <summary>Lets go of the samples whose last reader this was.</summary>
    public void Settled(PlannedTask reader)
    {
        lock (holdings)
        {
            foreach (var simulation in reader.SimulationsRead)
            {
                if (
                    holdings.TryGetValue(simulation, out var holding)
                    && holding.Readers.Remove(reader)
                    && holding.Readers.Count == 0
                )
                {
                    bytes -= holding.Samples.Values.Sum(sample => sample.Bytes);
                    _ = holdings.Remove(simulation);
                }
            }
        }
    }

    private sealed class Holding
    {
        public HashSet<PlannedTask> Readers { get; } = [];

        public Dictionary<int, StoredSample> Samples { get; } = [];
    }
}
