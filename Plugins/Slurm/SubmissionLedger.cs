using System.Globalization;

namespace CField.Slurm;

/// <summary>A job of the plan, and the array task that does it.</summary>
internal sealed record Submission(string Job, string Array, int? Index)
{
    public string SlurmId => Index is null ? Array : string.Create(CultureInfo.InvariantCulture, $"{Array}_{Index}");
}

/// <summary>Which Slurm job does what: one line for each submission, of which a job's last counts.</summary>
internal sealed class SubmissionLedger(string folder)
{
    private readonly string path = Path.Combine(folder, "slurm-jobs.txt");

    public List<Submission> Read() =>
        [
            .. (File.Exists(path) ? File.ReadAllLines(path) : [])
                .Select(line => line.Split(' '))
                .Where(words => words is [_, _, _, "."])
                .Select(words => new Submission(
                    words[0],
                    words[1],
                    int.TryParse(words[2], CultureInfo.InvariantCulture, out var index) ? index : null
                ))
                .GroupBy(submission => submission.Job, (_, all) => all.Last()),
        ];

    // The closing dot tells a whole line from one that a kill cut off.
    public void Add(IEnumerable<Submission> submissions) =>
        File.AppendAllLines(
            path,
            submissions
                .Select(one => string.Create(CultureInfo.InvariantCulture, $"{one.Job} {one.Array} {one.Index} ."))
                .Prepend("")
        );
}
