using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace CField.Cli.Tests;

/// <summary>A process with its output.</summary>
internal sealed class Running : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];

    public Running(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Output => string.Join('\n', lines);

    public bool HasEnded => process.HasExited;

    /// <summary>Kills it at once. False if it had ended, which it must have done well.</summary>
    public bool Kill()
    {
        const int Killed = 137;
        process.Kill();
        process.WaitForExit();
        Assert.That(process.ExitCode, Is.Zero.Or.EqualTo(Killed), Output);
        return process.ExitCode == Killed;
    }

    public void Signal(string name) =>
        Process
            .Start("bash", ["-c", $"kill -s {name} {process.Id.ToString(CultureInfo.InvariantCulture)}"])
            .WaitForExit();

    /// <summary>Waits for the end, checks the exit code, and gives the output.</summary>
    public string Ends(int code)
    {
        Assert.That(process.WaitForExitAsync().Wait(TimeSpan.FromMinutes(5)), "It did not end: " + Output);
        Assert.That(process.ExitCode, Is.EqualTo(code), Output);
        Assert.That(Output, Does.Not.Contain("\n   at "));
        return Output;
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}

/// <summary>A scratch folder in which the built tool runs.</summary>
internal sealed class Workbench(string prefix = "cfield-") : Scratch(prefix)
{
    /// <summary>A small gas that takes a few seconds.</summary>
    public const string Small = """
        { "parameters": { "samples": 300, "temperature": "190 nK" },
          "steps": {
            "gas": { "use": "equilibrium", "box": "16 um", "cutoff": "3 /um", "temperature": "$temperature",
              "samples": "$samples", "integrator": "pgpe", "warmUp": 0.2 },
            "condensate": { "use": "condensate", "of": "gas" } } }
        """;

    private readonly List<Running> started = [];

    public Dictionary<string, string> Variables { get; } = [];

    public static void Await(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            Assert.That(clock.Elapsed, Is.LessThan(TimeSpan.FromMinutes(3)), "Gave up waiting until " + what);
        }
    }

    /// <summary>Skips the test visibly where a tool is missing, except in CI, which installs them all.</summary>
    public static void Require(bool isThere, string what)
    {
        Assert.That(isThere || Environment.GetEnvironmentVariable("CI") != "true", $"CI lacks {what}.");
        if (!isThere)
        {
            Assert.Ignore($"This test needs {what}.");
        }
    }

    public static bool Succeeds(string program, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardError = true, RedirectStandardOutput = true }
            );
            process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }

    public Running StartProgram(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Root };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        started.Add(new(start));
        return started[^1];
    }

    public Running Start(params string[] arguments) =>
        StartProgram("dotnet", [Path.Combine(Reference.ToolHome, "cfield.dll"), .. arguments]);

    /// <summary>Runs a command that must succeed.</summary>
    public string Run(params string[] arguments) => Start(arguments).Ends(0);

    public override void Dispose()
    {
        started.ForEach(running => running.Dispose());
        base.Dispose();
    }
}
