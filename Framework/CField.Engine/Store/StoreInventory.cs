namespace CField.Engine.Store;

/// <summary>One simulation's samples in the store.</summary>
internal sealed record ChainEntry(SampleChain Chain, string About, ChainSurvey Survey, long Bytes, DateTime LastUsed);

/// <summary>
/// Lists what a store holds, and frees it. Only names that are keys count, since the folder may hold a user's files
/// too.
/// </summary>
internal sealed class StoreInventory(ResultStore store)
{
    public IEnumerable<ChainEntry> Chains() =>
        ChainLabels.TellApart([.. Unlabelled()]).OrderBy(entry => entry.About, StringComparer.Ordinal);

    private IEnumerable<ChainEntry> Unlabelled() =>
        (Directory.Exists(store.SampleFolder) ? Directory.GetDirectories(store.SampleFolder) : [])
            .Where(folder => Hashes.IsHash(Path.GetFileName(folder)))
            .Select(folder => new SampleChain(folder))
            .Select(chain => new ChainEntry(
                chain,
                File.Exists(chain.AboutPath) ? File.ReadAllText(chain.AboutPath).Trim() : "",
                chain.Survey(),
                new DirectoryInfo(chain.Folder).GetFiles().Sum(file => file.Length),
                File.GetLastWriteTimeUtc(chain.AboutPath)
            ));

    public FileInfo[] Results() =>
        Directory.Exists(store.ResultFolder)
            ?
            [
                .. new DirectoryInfo(store.ResultFolder)
                    .EnumerateFiles("*", SearchOption.AllDirectories)
                    .Where(IsResult),
            ]
            : [];

    /// <summary>
    /// Removes what was last used before <paramref name="before"/>, except what <paramref name="keep"/> needs and what
    /// is being simulated.
    /// </summary>
    public (int Chains, int Results, long Bytes) Prune(DateTime before, IEnumerable<Plan> keep, bool dryRun)
    {
        var kept = keep.SelectMany(plan => plan.Tasks)
            .SelectMany(task => task.Kind == PluginKind.Simulation ? [task.Key, task.ChainKey] : new[] { task.Key })
            .ToHashSet();
        var chains = Chains()
            .Where(entry =>
                entry.LastUsed < before
                && !kept.Contains(Path.GetFileName(entry.Chain.Folder))
                && !FileLock.IsHeld(entry.Chain.LockPath)
            )
            .ToList();
        var results = Results()
            .Where(file =>
                file.LastAccessTimeUtc < before
                && file.LastWriteTimeUtc < before
                && !kept.Contains(Path.GetFileNameWithoutExtension(file.Name))
            )
            .ToList();
        var bytes = chains.Sum(entry => entry.Bytes) + results.Sum(file => file.Length);
        if (!dryRun)
        {
            chains.ForEach(entry => Directory.Delete(entry.Chain.Folder, recursive: true));
            results.ForEach(file => file.Delete());
            AtomicFile.RemoveLeftovers(store.Root, SearchOption.AllDirectories);
        }

        return (chains.Count, results.Count, bytes);
    }

    private static bool IsResult(FileInfo file) =>
        file.Extension is ".result" or ".partial" && Hashes.IsHash(Path.GetFileNameWithoutExtension(file.Name));
}
