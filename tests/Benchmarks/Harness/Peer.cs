using System.ComponentModel;
using System.Diagnostics;

namespace CField.Benchmarks;

/// <summary>Runs the programs that we compare with.</summary>
internal static class Peer
{
    /// <summary>What a program prints. The hint says where to get it.</summary>
    public static string Run(string folder, string hint, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        };
        start.Environment["LC_ALL"] = "C";
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        try
        {
            using var process = Process.Start(start);
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : throw new PeerException($"{program} failed in {folder}; {hint}");
        }
        catch (Win32Exception)
        {
            throw new PeerException($"{program} is missing; {hint}");
        }
    }
}
