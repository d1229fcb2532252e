using System.ComponentModel;
using System.Diagnostics;

namespace CField.Slurm;

/// <summary>Calls Slurm's commands. Arguments go to them directly, never through a shell.</summary>
internal static class SlurmTools
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    // Slurm's commands take options from variables with these prefixes. Inside another job, they describe that job.
    private static readonly string[] Prefixes = ["SBATCH_", "SQUEUE_", "SCANCEL_", "SCONTROL_", "SLURM_"];

    // These say how to reach Slurm, or where a job runs and who pays. A site may set them, and the profile wins.
    private static readonly string[] Honoured =
    [
        "SLURM_CONF",
        "SLURM_CONF_SERVER",
        "SLURM_JWT",
        "SLURM_SACK_SOCKET",
        "SBATCH_ACCOUNT",
        "SBATCH_CONSTRAINT",
        "SBATCH_PARTITION",
        "SBATCH_QOS",
        "SBATCH_RESERVATION",
        "SBATCH_WCKEY",
    ];

    /// <summary>The user's variables for sbatch that have no effect on our jobs.</summary>
    public static IEnumerable<string> IgnoredVariables() =>
        Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.StartsWith("SBATCH_", StringComparison.Ordinal) && IsHidden(name))
            .Except(["SBATCH_CLUSTERS"])
            .Order(StringComparer.Ordinal);

    /// <summary>
    /// The command's output. An empty <paramref name="cluster"/> is the one that we are logged in to.
    /// </summary>
    /// <exception cref="StepFailedException">It failed; the message has its own words.</exception>
    public static string Run(string command, string cluster, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(command, cluster == "" ? arguments : [$"--clusters={cluster}", .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Keys.Where(IsHidden).ToList().ForEach(name => start.Environment.Remove(name));
        try
        {
            using var process = Process.Start(start)!;
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!process.WaitForExit(Patience))
            {
                process.Kill();
                throw new StepFailedException($"{command} timed out after {Patience.TotalMinutes} minutes");
            }

            return process.ExitCode == 0
                ? output.Result
                : throw new StepFailedException($"{command} failed: {errors.Result.Trim().ReplaceLineEndings("; ")}");
        }
        catch (Win32Exception)
        {
            throw new InputException(
                $"Slurm's commands (sbatch, squeue, scancel, scontrol) are needed, but '{command}' is not on PATH. "
                    + "Run on the cluster's login node, or use --executor local."
            );
        }
    }

    private static bool IsHidden(string variable) =>
        Prefixes.Any(prefix => variable.StartsWith(prefix, StringComparison.Ordinal)) && !Honoured.Contains(variable);
}
