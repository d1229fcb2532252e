namespace CField.Engine.Store;

/// <summary>What a simulation leaves in the store. It changes no result, and so enters no key.</summary>
internal enum Keep
{
    /// <summary>Every field.</summary>
    Samples,

    /// <summary>The log, some checkpoints and a few fields. Other fields are replayed when they are needed.</summary>
    Checkpoints,
}

/// <summary>Gathers a running simulation's samples into files.</summary>
/// <param name="chain">The simulation's folder.</param>
/// <param name="keep">Whether to store every field.</param>
/// <param name="planned">The number of samples that the run is to have.</param>
/// <param name="beforeSaving">Throws if what has been simulated must not be stored.</param>
internal sealed class ChainWriter(SampleChain chain, Keep keep, int planned, Action beforeSaving)
{
    // The samples of the file that is being filled, and how many of them it holds on the disk.
    private readonly List<StoredSample> open = [];
    private int written;
    private int first;

    /// <summary>The samples so far.</summary>
    public int Count => first + open.Count;

    /// <summary>How many samples go into one file.</summary>
    public static int Capacity(Keep keep, int modes, int planned)
    {
        // A checkpoint is the size of some six fields. About eight let a replay start near any sample.
        const int Checkpoints = 8;
        const int FewestSamples = 250;
        const int MostSamples = 20000;
        return keep == Keep.Samples
            ? SegmentFile.Capacity(modes)
            : Math.Clamp((planned + Checkpoints - 1) / Checkpoints, FewestSamples, MostSamples);
    }

    /// <summary>The disk that <paramref name="missing"/> more samples take, without the warm-up's file.</summary>
    public static double ExpectedBytes(Keep keep, int modes, int planned, int missing)
    {
        var files = Math.Ceiling((double)missing / Capacity(keep, modes, planned));
        return SegmentFile.ExpectedBytes(modes, files, missing, fields: keep == Keep.Samples ? missing : files);
    }

    public void Add(StoredSample sample, ChainState state)
    {
        open.Add(keep == Keep.Samples || open.Count == 0 ? sample : sample.WithoutField());
        if (open.Count >= Capacity(keep, state.Field!.Basis.Count, planned))
        {
            Close(state);
        }
    }

    /// <summary>Passes over samples that are stored already.</summary>
    public void Skip(Segment stored, ChainState state)
    {
        Close(state);
        first = stored.End;
    }

    /// <summary>Saves all progress.</summary>
    public void Checkpoint(ChainState state)
    {
        if (written == open.Count)
        {
            beforeSaving();
            chain.SaveResume(Count, state);
        }
        else if (keep == Keep.Samples)
        {
            Close(state);
        }
        else
        {
            // The file is written anew as it grows, so a slow run keeps no more checkpoints than a fast one.
            Write(state);
        }
    }

    /// <summary>Saves the samples so far, and starts a new file.</summary>
    public void Close(ChainState state)
    {
        if (written < open.Count)
        {
            Write(state);
        }

        (first, written) = (Count, 0);
        open.Clear();
    }

    private void Write(ChainState state)
    {
        beforeSaving();
        chain.SaveSamples(first, open, state);
        written = open.Count;
    }
}
