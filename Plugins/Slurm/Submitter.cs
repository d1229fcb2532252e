using System.Globalization;
using System.Text.RegularExpressions;

namespace CField.Slurm;

/// <summary>Brings the queue into line with a plan: attaches to live jobs, and submits the missing ones.</summary>
internal sealed partial class Submitter(JobPlan plan, SlurmOptions options, ITaskContext context)
{
    private const int DefaultArraySize = 1001;

    private readonly SubmissionLedger ledger = new(plan.Folder);
    private readonly List<Submission> added = [];
    private readonly Dictionary<string, int> stageOf = plan
        .Stages.SelectMany((jobs, stage) => jobs.Select(job => (job, stage)))
        .ToDictionary();

    private string LogFolder => Path.Combine(plan.Folder, "logs");

    public void Run()
    {
        var live = LiveJobs();
        var kept = Keepable(live);
        var missing = plan.Stages.Select(stage => stage.Except(kept.Select(one => one.Job)).ToArray()).ToList();
        var replaced = live.Select(one => one.Task).Except(kept.Select(one => one.Task)).ToList();
        var mostTasks = Math.Min(options.MaxJobs ?? int.MaxValue, missing.Sum(jobs => jobs.Length));
        while (mostTasks > 0)
        {
            try
            {
                SubmitStages(Packing.Into(mostTasks, missing), kept);
                break;
            }
            catch (StepFailedException error) when (SlurmWords.IsLostAnswer(error.Message))
            {
                throw Failure(
                    error,
                    "Slurm did not confirm the run, so some of it may be in the queue.",
                    "The same command finds those jobs and submits the rest, and 'cfield cancel' stops them."
                );
            }
            catch (StepFailedException refusal)
            {
                var accepted = TaskCount(added);
                TakeBack(live);
                mostTasks = FewerTasks(mostTasks, accepted, refusal);

                // They count against the limit too.
                RunQueue.Cancel(replaced);
            }
        }

        RunQueue.Cancel(replaced);
        var packed = TaskCount(added) < added.Count ? $" To keep within the limit, they share {TaskCount(added)}." : "";
        context.Log(
            $"Slurm: submitted {added.Count} jobs, and attached to {kept.Count}.{packed} Logs are in {LogFolder}"
        );
    }

    private static int TaskCount(List<Submission> submissions) => submissions.DistinctBy(one => one.Task).Count();

    private List<Submission> LiveJobs()
    {
        var queue = new RunQueue(plan.Folder);

        // A stray came after we had given it up and submitted its work again.
        RunQueue.Cancel(queue.Strays.Select(array => (array.Cluster, array.Number)));
        ledger.Add(
            queue.Recovered.Concat(queue.Strays.Select(array => new Submission(SubmissionLedger.NoJob, array, null)))
        );
        return queue.Submissions.FindAll(one => queue.Find(one).IsAlive);
    }

    /// <summary>The live jobs that the plan can use.</summary>
    private List<Submission> Keepable(List<Submission> live)
    {
        // A task that ends with a job of an earlier plan would write that plan's output.
        var wanted = plan.Stages.SelectMany(stage => stage).ToHashSet();
        var useful = live.GroupBy(one => one.Task).Where(task => wanted.Contains(task.Last().Job));
        var byJob = useful.SelectMany(task => task).ToDictionary(one => one.Job);
        var kept = new List<Submission>();
        foreach (var stage in plan.Stages)
        {
            kept.AddRange(stage.Where(byJob.ContainsKey).Select(job => byJob[job]));

            // Live jobs of later stages would not wait for the job that is missing here.
            if (!stage.All(byJob.ContainsKey))
            {
                break;
            }
        }

        return kept;
    }

    private void SubmitStages(List<List<string[]>> stages, List<Submission> kept)
    {
        var arraySize = ArraySize(Cluster(kept));
        foreach (var tasks in stages)
        {
            var stage = tasks.SelectMany(jobs => jobs).Max(job => stageOf[job]);
            var earlier = kept.Concat(added).Where(one => stageOf[one.Job] < stage);
            var after = earlier.Select(one => one.Array.Number).Distinct().ToList();
            foreach (var some in tasks.Chunk(Math.Max(1, arraySize)))
            {
                SubmitArray(some, asArray: arraySize > 0, Cluster(kept), after);
            }
        }
    }

    // Jobs cannot wait for those of another cluster, so all follow the first.
    private string Cluster(List<Submission> kept) =>
        kept.Concat(added).FirstOrDefault()?.Array.Cluster ?? options.Clusters();

    private void SubmitArray(string[][] tasks, bool asArray, string cluster, List<string> after)
    {
        var script = Path.Combine(plan.Folder, $"job-{tasks[0][0]}.sh");
        File.WriteAllText(script, BatchScript.For(plan, tasks, options.Setup));

        // The script keeps its own log, because sbatch would read % and \ in a path as patterns.
        List<string> arguments =
        [
            "--parsable",
            "--requeue",
            "--output=/dev/null",
            .. options.ToArguments(),
            $"--job-name={RunQueue.NameOf(plan.Folder)}",
            $"--comment={string.Concat(plan.Name.Where(c => !char.IsControl(c)).Take(100))}",
        ];
        if (asArray)
        {
            arguments.Add(FormattableString.Invariant($"--array=0-{tasks.Length - 1}"));
        }

        if (after.Count > 0)
        {
            arguments.AddRange([$"--dependency=afterany:{string.Join(':', after)}", "--kill-on-invalid-dep=yes"]);
        }

        List<Submission> SubmissionsTo(SlurmArray array) =>
            [
                .. tasks.SelectMany(
                    (jobs, task) => jobs.Select(job => new Submission(job, array, asArray ? task : null))
                ),
            ];

        // Noted first, so that neither a kill nor a lost answer can leave a job in the queue that we do not know.
        ledger.Announce(SubmissionsTo(SlurmArray.Unconfirmed(cluster)));
        var submissions = SubmissionsTo(Sbatch(cluster, [.. arguments, script]));
        ledger.Add(submissions);
        added.AddRange(submissions);
        foreach (var one in submissions)
        {
            var first = tasks[one.Index ?? 0][0];
            var turn = first == one.Job ? "" : $", whose log starts in {first}.log";
            File.AppendAllText(
                Path.Combine(LogFolder, one.Job + ".log"),
                $"Submitted as Slurm job {one.SlurmId}{turn}\n"
            );
        }
    }

    private SlurmArray Sbatch(string cluster, List<string> arguments)
    {
        try
        {
            // A site's wrapper may print lines of its own.
            return JobNumber().Matches(SlurmTools.Run("sbatch", cluster, arguments)) is [.., var answer]
                ? SlurmArray.Parse(answer.Value)
                : throw new StepFailedException("sbatch gave an unexpected message in place of a job number");
        }
        catch (StepFailedException error) when (SlurmWords.IsLostAnswer(error.Message))
        {
            // A busy controller takes the job even though sbatch has stopped waiting for it.
            if (new RunQueue(plan.Folder).Recovered is not [var found, ..])
            {
                throw;
            }

            context.Log($"notice: Slurm has taken job {found.Array.Number}, although {error.Message}");
            return found.Array;
        }
    }

    private void TakeBack(List<Submission> live)
    {
        RunQueue.Cancel(added.Select(one => (one.Array.Cluster, one.Array.Number)));
        added.Clear();
        ledger.Add(live);
    }

    /// <summary>How many tasks to try after a refusal.</summary>
    /// <exception cref="StepFailedException">Fewer would not help.</exception>
    private int FewerTasks(int tried, int accepted, StepFailedException refusal)
    {
        const string Refused = "Slurm refused the run, and nothing that this command submitted is left in the queue.";
        if (!SlurmWords.IsSubmitLimit(refusal.Message))
        {
            throw Failure(refusal, Refused, "Check the section 'slurm' of cfield.json.");
        }

        return tried > 1
            ? Math.Clamp(Math.Max(accepted, tried * 2 / 3), 1, tried - 1)
            : throw Failure(
                refusal,
                Refused,
                "Not even one job fits your limits. If other jobs of yours fill the queue, try again once one has "
                    + "ended; otherwise ask for less time, memory or cores in cfield.json."
            );
    }

    private StepFailedException Failure(StepFailedException cause, string outcome, string advice)
    {
        var log = Path.Combine(LogFolder, "submit.log");
        var command = $"sbatch {string.Join(' ', options.ToArguments().Select(BatchScript.Quote))}";
        File.AppendAllLines(log, [command, cause.Message]);
        return new($"{outcome} {cause.Message}. {advice} See {log}");
    }

    /// <summary>The most tasks in one array, on any of these clusters; 0 if one allows no arrays.</summary>
    private static int ArraySize(string clusters) =>
        clusters
            .Split(',')
            .Select(cluster => SlurmTools.Run("scontrol", cluster == "all" ? "" : cluster, "show", "config"))
            .SelectMany(config => ArrayLimit().Matches(config))
            .Select(limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture))
            .DefaultIfEmpty(DefaultArraySize)
            .Min();

    [GeneratedRegex(@"(?:MaxArraySize\s*=\s*|max_array_tasks=)([0-9]{1,9})")]
    private static partial Regex ArrayLimit();

    [GeneratedRegex(@"^[0-9]+(;[^\s;]+)?(?=\s*$)", RegexOptions.Multiline)]
    private static partial Regex JobNumber();
}
