namespace CField.Slurm;

/// <summary>Fits a run's jobs into a limited number of Slurm tasks, each of which does its jobs in turn.</summary>
internal static class Packing
{
    /// <summary>For each stage its tasks, and for each task its jobs. Stages keep their order.</summary>
    public static List<List<string[]>> Into(int mostTasks, List<string[]> stages)
    {
        stages = stages.FindAll(jobs => jobs.Length > 0);
        if (mostTasks < stages.Count)
        {
            string[] all = [.. stages.SelectMany(jobs => jobs)];
            return
            [
                [all],
            ];
        }

        // Each stage gets one task. Each further task goes to the stage whose tasks have the most jobs.
        var tasks = stages.ConvertAll(_ => 1);
        for (var spare = Math.Min(mostTasks, stages.Sum(jobs => jobs.Length)) - stages.Count; spare > 0; spare--)
        {
            tasks[Enumerable.Range(0, stages.Count).MaxBy(stage => (double)stages[stage].Length / tasks[stage])]++;
        }

        return [.. stages.Zip(tasks, Deal)];
    }

    // As cards are dealt, since neighbours in a sweep cost about the same.
    private static List<string[]> Deal(string[] jobs, int tasks) =>
        [.. jobs.Index().GroupBy(job => job.Index % tasks, job => job.Item).Select(task => task.ToArray())];
}
