using System.Text.Json;

namespace CField.Engine.Runs;

/// <summary>What a run is. <paramref name="JobSeconds"/> holds the expected time of each job of an executor.</summary>
internal sealed record RunRecord(
    string Workflow,
    string Name,
    string Output,
    string Executor,
    DateTime Started,
    Dictionary<string, double>? JobSeconds = null
);

/// <summary>How a run ended.</summary>
internal sealed record RunEnd(int Computed, int Reused, IReadOnlyList<Remark> Remarks, string? BadInput = null);

/// <summary>
/// The files through which other processes watch and stop a run. There is one folder for each output folder, so running
/// the same command again finds it. A local run is alive while it holds the lock.
/// </summary>
internal sealed class RunFolder(string path)
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web);

    public string Path { get; } = path;

    public string LockPath => In("lock");

    public RunRecord? Record
    {
        get => Read<RunRecord>("run.json");
        set => Write("run.json", value, durable: value?.Executor != HostSettings.LocalExecutor);
    }

    public RunEnd? End
    {
        get => Read<RunEnd>("end.json");
        set => Write("end.json", value);
    }

    public bool IsCancelled
    {
        get => File.Exists(In("cancel"));
        set => Write("cancel", value ? "" : null);
    }

    /// <summary>Sets the serializer up, as the first file otherwise would.</summary>
    public static void Prepare()
    {
        _ = JsonSerializer.Deserialize<RunEnd>(JsonSerializer.Serialize(new RunEnd(0, 0, []), Options), Options);
        _ = Options.GetTypeInfo(typeof(RunRecord));
    }

    public static RunFolder For(ResultStore store, string output) =>
        new(System.IO.Path.Combine(store.RunFolder, Hashes.OfText(output)[..12]));

    public static IEnumerable<RunFolder> All(ResultStore store) =>
        (Directory.Exists(store.RunFolder) ? Directory.GetDirectories(store.RunFolder) : [])
            .Select(folder => new RunFolder(folder))
            .Where(folder => folder.Record is not null)
            .OrderBy(folder => folder.Record?.Started);

    /// <summary>Waits until no other command works on this run, and keeps the others out.</summary>
    public IDisposable Lock(Study study, RunLog log, CancellationToken cancellation)
    {
        var held = FileLock.Take(
            LockPath,
            () => log.Info($"waiting for another run that writes to {study.Output}"),
            cancellation
        );
        if (FileLock.Weakness(held, study.Store.Root) is { } weakness)
        {
            log.Notice(weakness);
        }

        return held;
    }

    public string In(string name) => System.IO.Path.Combine(Path, name);

    public string LogOf(string job) => In(System.IO.Path.Combine("logs", job + ".log"));

    public RunProgress? ProgressOf(string job) => Read<RunProgress>($"progress/{job}.json");

    public void SetProgress(string job, RunProgress? progress) => Write($"progress/{job}.json", progress);

    public string? FailureOf(string job) => Read<string>($"failures/{job}.json");

    public void SetFailure(string job, string? message) => Write($"failures/{job}.json", message);

    private T? Read<T>(string name)
        where T : class
    {
        try
        {
            return File.Exists(In(name))
                ? JsonSerializer.Deserialize<T>(AtomicFile.ReadAllBytes(In(name)), Options)
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    private void Write<T>(string name, T? content, bool durable = false)
    {
        if (content is not null)
        {
            AtomicFile.WriteText(In(name), JsonSerializer.Serialize(content, Options), durable);
        }
        else if (File.Exists(In(name)))
        {
            AtomicFile.Replace(In(name), () => File.Delete(In(name)));
        }
    }
}
