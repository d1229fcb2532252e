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
        "Each job's time limit as sbatch takes it, such as 04:00:00. A longer simulation is queued again, and goes on."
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

    [Option(
        "The most jobs to queue at once, each doing several simulations in turn; auto is as many as Slurm takes.",
        Min = 1,
        Added = true
    )]
    public int? MaxJobs { get; init; }

    /// <exception cref="InputException">A setting cannot work.</exception>
    public void Check()
    {
        _ = TimeSeconds();
        if (Words().FirstOrDefault(word => NoSubmission().IsMatch(word)) is { } wrong)
        {
            throw new InputException(
                $"the Slurm setting 'arguments' cannot have {wrong}: sbatch must queue CField's script and return.",
                "arguments"
            );
        }
    }

    /// <summary>What these settings ask of sbatch, apart from the cluster.</summary>
    public List<string> ToArguments()
    {
        (string Name, string? Value)[] named =
        [
            ("partition", Partition),
            ("account", Account),
            ("time", Time),
            ("mem", Memory),
        ];

        // Slurm may signal half a minute early, so a short job gets a shorter warning.
        var warning = Math.Clamp(TimeSeconds() / 6, 1, LongestWarning);
        return
        [
            .. named.Where(option => option.Value is not null).Select(option => $"--{option.Name}={option.Value}"),
            FormattableString.Invariant($"--cpus-per-task={Cpus}"),
            FormattableString.Invariant($"--signal=B:USR1@{warning}"),
            .. Words().Where(word => !word.StartsWith("--clusters=", StringComparison.Ordinal)),
        ];
    }

    /// <summary>
    /// The clusters to submit to, with commas between them; empty for the one that we are logged in to.
    /// </summary>
    public string Clusters() =>
        Argument("clusters")
        ?? Environment.GetEnvironmentVariable("SLURM_CLUSTERS")
        ?? Environment.GetEnvironmentVariable("SBATCH_CLUSTERS")
        ?? "";

    /// <summary>Whether a job may run in any of several partitions, or under any of several QOS.</summary>
    public bool GivesAChoice()
    {
        var partitions = Argument("partition") ?? Partition ?? Environment.GetEnvironmentVariable("SBATCH_PARTITION");
        var qos = Argument("qos") ?? Environment.GetEnvironmentVariable("SBATCH_QOS");
        return $"{partitions}{qos}".Contains(',');
    }

    private string? Argument(string name) =>
        Words().LastOrDefault(word => word.StartsWith($"--{name}=", StringComparison.Ordinal))?.Split('=', 2)[1];

    /// <summary>The arguments, with the few that we must understand in the one form --name=value.</summary>
    private IEnumerable<string> Words()
    {
        for (var i = 0; i < Arguments.Count; i++)
        {
            if (Understood().Match(Arguments[i]) is not { Success: true } match)
            {
                yield return Arguments[i];
                continue;
            }

            var name = match.Groups["name"].Value switch
            {
                "-p" or "--partition" => "partition",
                "-q" or "--qos" => "qos",
                _ => "clusters",
            };
            var value = match.Groups["value"].Value;
            yield return $"--{name}={(value == "" ? Arguments.ElementAtOrDefault(++i) : value)}";
        }
    }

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

    [GeneratedRegex(@"^((?<name>-[Mpq])|(?<name>--(clusters?|partition|qos))(=| |$))\s*(?<value>.*)$")]
    private static partial Regex Understood();

    [GeneratedRegex("^(-W|--wait|--test-only|--wrap(=.*)?)$")]
    private static partial Regex NoSubmission();

    [GeneratedRegex(@"^(?<days>(?<part>[0-9]{1,6})-)?(?<part>[0-9]{1,9})(:(?<part>[0-9]{1,9})){0,2}\z")]
    private static partial Regex SlurmTime();
}
