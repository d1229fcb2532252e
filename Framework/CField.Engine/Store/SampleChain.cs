using System.Globalization;

namespace CField.Engine.Store;

/// <summary>A stored file with the samples from <paramref name="First"/> up to but not including <paramref name="End"/>.</summary>
internal sealed record Segment(StoredFile File, int First, int End);

/// <summary>
/// One simulation's folder. <c>start</c> holds the state after warm-up; <c>samples-FIRST-END</c> holds samples and the state after them;
/// <c>resume-COUNT</c> holds a later state with no new samples.
/// </summary>
internal sealed class SampleChain(string folder)
{
    private const string Extension = ".h5",
        StartStem = "start";

    public string Folder { get; } = folder;

    public string LockPath => Path.Combine(Folder, "lock");

    /// <summary>A line that tells a person which run these samples belong to.</summary>
    public string AboutPath => Path.Combine(Folder, "about.txt");

    public StoredFile? Start => StoredFile.List(Folder, StartStem).FirstOrDefault();

    public List<Segment> Segments() =>
        [
            .. StoredFile
                .List(Folder, "samples-")
                .Select(file =>
                    file.Stem.Split('-') is [_, var first, var end]
                    && int.TryParse(first, CultureInfo.InvariantCulture, out var a)
                    && int.TryParse(end, CultureInfo.InvariantCulture, out var b)
                    && b > a
                        ? new Segment(file, a, b)
                        : null
                )
                .OfType<Segment>(),
        ];

    /// <summary>The segments that follow on from sample 0 without a gap.</summary>
    public List<Segment> Contiguous()
    {
        var chain = new List<Segment>();
        foreach (var segment in Segments().Where(segment => segment.First == (chain.Count == 0 ? 0 : chain[^1].End)))
        {
            chain.Add(segment);
        }

        return chain;
    }

    /// <summary>Whether the warm-up is stored, and how many samples, going by file names alone.</summary>
    public (bool IsWarm, int Samples) Survey() =>
        Directory.Exists(Folder)
            ? (Start is not null, Segments().Sum(segment => segment.End - segment.First))
            : default;

    /// <summary>A quick check: content is hashed only in files that were written to after <paramref name="finished"/>.</summary>
    public bool LooksComplete(int samples, DateTime finished)
    {
        var needed = Contiguous().FindAll(segment => segment.First < samples);
        return Start?.IsIntact(finished) == true
            && (needed.LastOrDefault()?.End ?? 0) >= samples
            && needed.TrueForAll(segment => segment.File.IsIntact(finished));
    }

    /// <summary>Deletes damaged files, so that they are made again.</summary>
    public void DropDamaged(Action<string> notice)
    {
        foreach (var file in StoredFile.List(Folder, "").Where(file => !file.IsIntact()))
        {
            notice(ResultStore.DamageNotice(file.Path));
            File.Delete(file.Path);
        }

        // The caller holds the lock, so any temporary file is a killed writer's.
        Array.ForEach(Directory.GetFiles(Folder, AtomicFile.TemporaryPattern), File.Delete);
    }

    /// <summary>A state saved after this many samples; null stands for the warm-up.</summary>
    public StoredFile? Resume(int? count) => StoredFile.List(Folder, ResumeStem(count) + ".").FirstOrDefault();

    public void SaveResume(int? count, ChainState state) => Save(ResumeStem(count), 0, [], state);

    public void SaveStart(ChainState state) => Save(StartStem, 0, [], state);

    public void SaveSamples(int first, IReadOnlyList<StoredSample> samples, ChainState state) =>
        Save($"samples-{first:D9}-{first + samples.Count:D9}", first, samples, state);

    private static string ResumeStem(int? count) => count is null ? "resume-warmup" : $"resume-{count:D9}";

    private void Save(string stem, int first, IReadOnlyList<StoredSample> samples, ChainState state)
    {
        var saved = StoredFile.Write(Folder, stem, Extension, stream =>
            SegmentFile.Write(stream, first, samples, state)
        );
        foreach (var outdated in StoredFile.List(Folder, "resume-").Where(file => file != saved))
        {
            File.Delete(outdated.Path);
        }
    }
}
