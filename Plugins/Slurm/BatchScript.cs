namespace CField.Slurm;

/// <summary>The script of one job array.</summary>
internal static class BatchScript
{
    public static string For(JobPlan plan, IEnumerable<string> jobs, IEnumerable<string> setup) =>
        $$"""
            #!/bin/bash
            # Written by CField. Each task of the array does one job.
            cfield_jobs=({{string.Join(' ', jobs.Select(Quote))}})
            cfield_job=${cfield_jobs[${SLURM_ARRAY_TASK_ID:-0}]}
            exec >>{{Quote(Path.Combine(plan.Folder, "logs"))}}/"$cfield_job".log 2>&1
            echo "Slurm job $SLURM_JOB_ID starts on $HOSTNAME at $(date)"
            trap 'cfield_again=1; kill -TERM "$cfield_worker"' USR1
            trap 'cfield_again=; kill -TERM "$cfield_worker"' TERM

            {{string.Join('\n', setup)}}

            set +eu
            CFIELD_THREADS=${SLURM_CPUS_PER_TASK:-1} {{string.Join(' ', plan.Command.Select(Quote))}} "$cfield_job" &
            cfield_worker=$!
            # A trapped signal ends the wait before the worker ends.
            while kill -0 "$cfield_worker" 2>/dev/null; do wait "$cfield_worker"; done
            wait "$cfield_worker"
            cfield_status=$?

            if [[ -n $cfield_again && ($cfield_status == 130 || $cfield_status == 143) ]]; then
              echo "Near the time limit: the work is saved, and the job is queued again."
              # Requeueing keeps the job's number, so later jobs still wait for it. Without a start time it would be held for two minutes.
              trap '' TERM
              cfield_self=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
              scontrol requeue "$cfield_self" && scontrol update JobId="$cfield_self" StartTime=now+10
            fi
            exit $cfield_status

            """.ReplaceLineEndings("\n");

    /// <summary>Inside single quotes the shell reads nothing but the closing quote.</summary>
    public static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
