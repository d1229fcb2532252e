using System.Globalization;

namespace CField.Slurm;

/// <summary>
/// A Slurm job or job array. An empty <paramref name="Cluster"/> is the one that we are logged in to.
/// </summary>
internal sealed record SlurmArray(string Number, string Cluster)
{
    private const string NoNumber = "?";

    /// <summary>False from the moment before sbatch is called until we know the number that it got.</summary>
    public bool IsConfirmed => Number != NoNumber;

    public static SlurmArray Unconfirmed(string clusters) => new(NoNumber, clusters);

    /// <summary>Reads NUMBER or NUMBER;CLUSTER, as <c>sbatch --parsable</c> writes it.</summary>
    public static SlurmArray Parse(string text) =>
        text.Split(';') is [var number, var cluster] ? new(number, cluster) : new(text, "");

    public override string ToString() => Cluster == "" ? Number : $"{Number};{Cluster}";
}

/// <summary>A job of the plan, and the array task that does it.</summary>
internal sealed record Submission(string Job, SlurmArray Array, int? Index)
{
    public string SlurmId =>
        Index is null ? Array.Number : string.Create(CultureInfo.InvariantCulture, $"{Array.Number}_{Index}");

    /// <summary>The same for all jobs that one task does.</summary>
    public (string Cluster, string Id) Task => (Array.Cluster, SlurmId);
}

/// <summary>Which Slurm job does what: one line for each submission, of which a job's last counts.</summary>
internal sealed class SubmissionLedger(string folder)
{
    /// <summary>The job of an array that is known, but does nothing that we need.</summary>
    public const string NoJob = "-";

    private readonly string path = Path.Combine(folder, "slurm-jobs.txt");

    /// <summary>Every line, the oldest first.</summary>
    public List<Submission> All() =>
        [.. (File.Exists(path) ? File.ReadAllLines(path) : []).Select(Parse).OfType<Submission>()];

    /// <summary>Each job's last submission, in the order in which they were made.</summary>
    public static List<Submission> Latest(List<Submission> all) =>
        [.. Enumerable.Reverse(all).Where(one => one.Job != NoJob).DistinctBy(one => one.Job).Reverse()];

    /// <summary>
    /// Notes jobs that are about to go to sbatch. A line before them sets them off from earlier attempts.
    /// </summary>
    public void Announce(IEnumerable<Submission> unconfirmed) =>
        Add(unconfirmed.Prepend(new(NoJob, new("0", ""), null)));

    public void Add(IEnumerable<Submission> submissions)
    {
        // The closing dot tells a whole line from one that a kill cut off.
        var lines = submissions.Select(one => FormattableString.Invariant($"{one.Job} {one.Array} {one.Index} .\n"));
        using var file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        file.Write(System.Text.Encoding.UTF8.GetBytes("\n" + string.Concat(lines)));
        file.Flush(flushToDisk: true);
    }

    private static Submission? Parse(string line) =>
        line.Split(' ') is [var job, var array, var task, "."]
            ? new(job, SlurmArray.Parse(array), int.TryParse(task, CultureInfo.InvariantCulture, out var i) ? i : null)
            : null;
}
