using System.ComponentModel;
using System.Diagnostics;

namespace CField.Slurm;

/// <summary>Calls Slurm's commands. Arguments go to them directly, never through a shell.</summary>
internal static class SlurmTools
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <summary>The command's output.</summary>
    /// <exception cref="StepFailedException">It failed; the message has its own words.</exception>
    public static string Run(string command, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(command, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A user's preferences for these would change what is listed or cancelled.
        foreach (
            var name in start
                .Environment.Keys.Where(name =>
                    name.StartsWith("SQUEUE_", StringComparison.Ordinal)
                    || name.StartsWith("SCANCEL_", StringComparison.Ordinal)
                )
                .ToList()
        )
        {
            _ = start.Environment.Remove(name);
        }

        try
        {
            using var process = Process.Start(start)!;
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!process.WaitForExit(Patience))
            {
                process.Kill();
                throw new StepFailedException($"{command} did not answer within {Patience.TotalMinutes} minutes");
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
}
