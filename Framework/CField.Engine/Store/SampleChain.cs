using System.Globalization;

namespace CField.Engine.Store;

/// <summary>
/// A stored file for the samples from <paramref name="First"/> up to but not including <paramref name="End"/>.
/// </summary>
/// <param name="File">The file.</param>
/// <param name="First">The index of its first sample.</param>
/// <param name="End">The index after its last.</param>
/// <param name="HasFields">
/// False if it holds the field of the first sample only, so that the others are replayed.
/// </param>
internal sealed record Segment(StoredFile File, int First, int End, bool HasFields)
{
    public int Count => End - First;
}

/// <summary>What a simulation's folder holds, going by file names alone.</summary>
/// <param name="IsWarm">Whether the warm-up is done.</param>
/// <param name="Samples">The samples that have been simulated.</param>
/// <param name="WithoutFields">Those of them that a measurement has to replay.</param>
internal readonly record struct ChainSurvey(bool IsWarm, int Samples, int WithoutFields);

/// <summary>
/// One simulation's folder. <c>start</c> holds the state after warm-up. <c>samples-FIRST-END</c> holds samples and the
/// state after them, and <c>checkpoint-FIRST-END</c> the same without most fields. <c>resume-COUNT</c> holds a later
/// state with no new samples.
/// </summary>
internal sealed class SampleChain(string folder)
{
    private const string Extension = ".h5";
    private const string StartStem = "start";
    private const string WithFields = "samples";
    private const string WithoutFields = "checkpoint";

    public string Folder { get; } = folder;

    public string LockPath => Path.Combine(Folder, "lock");

    /// <summary>A line that tells a person which run these samples belong to.</summary>
    public string AboutPath => Path.Combine(Folder, "about.txt");

    public StoredFile? Start => StoredFile.List(Folder, StartStem).FirstOrDefault();

    /// <summary>
    /// In order. Of two that start alike, the shorter was about to be deleted when its writer was killed.
    /// </summary>
    public List<Segment> Segments() =>
        [
            .. StoredFile
                .List(Folder, "")
                .Select(AsSegment)
                .OfType<Segment>()
                .OrderBy(segment => segment.First)
                .ThenByDescending(segment => segment.End)
                .DistinctBy(segment => segment.First),
        ];

    /// <summary>The segments that follow on from sample 0 without a gap.</summary>
    public List<Segment> Contiguous()
    {
        var chain = new List<Segment>();
        foreach (var segment in Segments())
        {
            if (segment.First == (chain.LastOrDefault()?.End ?? 0))
            {
                chain.Add(segment);
            }
        }

        return chain;
    }

    public ChainSurvey Survey()
    {
        if (!Directory.Exists(Folder))
        {
            return default;
        }

        var segments = Segments();
        var withoutFields = segments.Where(segment => !segment.HasFields).Sum(segment => segment.Count);
        return new(Start is not null, segments.Sum(segment => segment.Count), withoutFields);
    }

    /// <summary>A quick check: content is hashed only in files written to after <paramref name="finished"/>.</summary>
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

    /// <summary>The file whose state leads to a segment's first sample.</summary>
    public StoredFile Before(int first, IEnumerable<Segment> segments) =>
        segments.FirstOrDefault(segment => segment.End == first)?.File ?? Start!;

    public void SaveResume(int? count, ChainState state) => Save(ResumeStem(count), 0, [], state);

    public void SaveStart(ChainState state) => Save(StartStem, 0, [], state);

    /// <summary>Saves a segment, in place of any shorter one with the same first sample.</summary>
    public void SaveSamples(int first, IReadOnlyList<StoredSample> samples, ChainState state)
    {
        var kind = samples[^1].HasField ? WithFields : WithoutFields;
        Save($"{kind}-{first:D9}-{first + samples.Count:D9}", first, samples, state);
    }

    private static string ResumeStem(int? count) => count is null ? "resume-warmup" : $"resume-{count:D9}";

    private static Segment? AsSegment(StoredFile file) =>
        file.Stem.Split('-') is [var kind and (WithFields or WithoutFields), var from, var to]
        && int.TryParse(from, CultureInfo.InvariantCulture, out var first)
        && int.TryParse(to, CultureInfo.InvariantCulture, out var end)
        && end > first
            ? new(file, first, end, HasFields: kind == WithFields)
            : null;

    private void Save(string stem, int first, IReadOnlyList<StoredSample> samples, ChainState state)
    {
        var saved = StoredFile.Write(Folder, stem, Extension, stream =>
            SegmentFile.Write(stream, first, samples, state)
        );
        bool IsOutdated(StoredFile file) =>
            file.Stem.StartsWith("resume-", StringComparison.Ordinal)
            || (AsSegment(file) is { } segment && segment.First == first && segment.Count < samples.Count);

        // The new file is on the disk by now, so a power cut cannot take both.
        foreach (var outdated in StoredFile.List(Folder, "").Where(file => file != saved && IsOutdated(file)))
        {
            AtomicFile.Replace(outdated.Path, () => File.Delete(outdated.Path));
        }
    }
}
