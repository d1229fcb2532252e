namespace CField.Slurm;

/// <summary>The script of one job array. Each task of the array does its jobs one after another.</summary>
internal static class BatchScript
{
    public static string For(JobPlan plan, IEnumerable<string[]> tasks, IEnumerable<string> setup)
    {
        var lists = string.Join(' ', tasks.Select(jobs => Quote(string.Join(' ', jobs))));
        var worker = string.Join(' ', plan.Command.Select(Quote));
        return $$"""
            #!/bin/bash
            # Written by CField. Each task of the array does one list of jobs.
            cfield_lists=({{lists}})
            read -ra cfield_jobs <<<"${cfield_lists[${SLURM_ARRAY_TASK_ID:-0}]}"
            cfield_logs={{Quote(Path.Combine(plan.Folder, "logs"))}}
            exec >>"$cfield_logs/${cfield_jobs[0]}.log" 2>&1
            echo "Slurm job $SLURM_JOB_ID starts on $HOSTNAME at $(date)"
            cfield_signal= cfield_worker= cfield_status=0
            trap 'cfield_signal=USR1; kill -TERM "$cfield_worker" 2>/dev/null' USR1
            trap 'cfield_signal=TERM; kill -TERM "$cfield_worker" 2>/dev/null' TERM

            {{string.Join('\n', setup)}}

            set +eu
            for cfield_job in "${cfield_jobs[@]}"; do
              # A warning during the set-up is passed over, or a slow set-up would be queued again for ever.
              if [[ $cfield_signal == TERM || (-n $cfield_signal && -n $cfield_worker) ]]; then
                cfield_status=130
                break
              fi

              exec >>"$cfield_logs/$cfield_job.log" 2>&1
              CFIELD_THREADS=${SLURM_CPUS_PER_TASK:-1} {{worker}} "$cfield_job" &
              cfield_worker=$!
              # A trapped signal ends the wait before the worker ends.
              while kill -0 "$cfield_worker" 2>/dev/null; do wait "$cfield_worker"; done
              wait "$cfield_worker" || cfield_status=$?
            done

            if [[ $cfield_signal == USR1 && ($cfield_status == 130 || $cfield_status == 143) ]]; then
              echo "Near the time limit: the work is saved, and the job is queued again."
              # Requeueing keeps the job's number, so later jobs still wait for it.
              # Without a start time it would be held for two minutes.
              trap '' TERM
              unset SLURM_CLUSTERS
              cfield_self=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
              scontrol requeue "$cfield_self" && scontrol update JobId="$cfield_self" StartTime=now+10
            fi
            exit $cfield_status

            """.ReplaceLineEndings("\n");
    }

    /// <summary>Inside single quotes the shell reads nothing but the closing quote.</summary>
    public static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
