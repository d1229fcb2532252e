using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Slurm;

/// <summary>The cluster profile: the section <c>slurm</c> of <c>cfield.json</c>.</summary>
internal sealed partial record SlurmOptions
{
    private const int LongestWarning = 120;

    [Option("The partition; by default the cluster's.")]
    public string? Partition { get; init; }

    [Option("The account to charge.")]
    public string? Account { get; init; }

    [Option(
        "Each job's time limit as sbatch takes it, such as 04:00:00. A longer simulation checkpoints and is queued again."
    )]
    public string? Time { get; init; }

    [Option("Each job's memory, such as 2G.")]
    public string? Memory { get; init; }

    [Option("The cores for each job.", Min = 1, Max = 4096)]
    public int Cpus { get; init; } = 1;

    [Option("Shell lines that each job runs first, such as module load dotnet.")]
    public IReadOnlyList<string> Setup { get; init; } = [];

    [Option("More arguments for sbatch, such as --qos=long.")]
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>What these settings ask of sbatch.</summary>
    public IReadOnlyList<string> ToArguments() =>
        [
            .. new[] { ("partition", Partition), ("account", Account), ("time", Time), ("mem", Memory) }
                .Where(pair => pair.Item2 is not null)
                .Select(pair => $"--{pair.Item1}={pair.Item2}"),
            FormattableString.Invariant($"--cpus-per-task={Cpus}"),
            // Slurm may signal half a minute early, so a short job gets a shorter warning.
            FormattableString.Invariant($"--signal=B:USR1@{Math.Clamp(TimeSeconds() / 6, 1, LongestWarning)}"),
            .. Arguments,
        ];

    private long TimeSeconds()
    {
        if (Time is null || Time.ToUpperInvariant() is "0" or "UNLIMITED" or "INFINITE")
        {
            return long.MaxValue;
        }

        var match = SlurmTime().Match(Time);
        long[] parts =
        [
            .. match.Groups["part"].Captures.Select(part => long.Parse(part.Value, CultureInfo.InvariantCulture)),
        ];
        long[] units =
            match.Groups["days"].Success ? [86400, 3600, 60, 1]
            : parts.Length == 3 ? [3600, 60, 1]
            : [60, 1];
        return match.Success
            ? parts.Zip(units, (part, unit) => part * unit).Sum()
            : throw new InputException(
                $"the Slurm setting 'time' must be minutes, HH:MM:SS or DAYS-HH:MM:SS, not '{Time}'.",
                "time"
            );
    }

    [GeneratedRegex(@"^(?<days>(?<part>[0-9]{1,6})-)?(?<part>[0-9]{1,9})(:(?<part>[0-9]{1,9})){0,2}\z")]
    private static partial Regex SlurmTime();
}
