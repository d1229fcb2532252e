namespace CField.Cli.Tests;

/// <summary>Runs that are killed at random moments, again and again, end with the bits of an undisturbed one.</summary>
[Category("Validation")]
[Platform("Linux")]
internal sealed class KillTests
{
    private const int Kills = 200;

    private const string Study = """
        { "steps": {
            "gas": { "use": "equilibrium", "box": "10 um", "cutoff": "3 /um", "temperature": "190 nK",
                     "samples": 280, "duration": "140 ms", "integrator": "pgpe", "warmUp": 0.2 },
            "condensate": { "use": "condensate", "of": "gas" },
            "shots": { "use": "experiment", "of": "gas", "shots": 3, "interval": "1 ms",
                       "stages": [{ "duration": "30 ms", "g": 0.3 }] },
            "in-time": { "use": "condensate", "of": "shots" },
            "figure": { "use": "line-plot", "of": "in-time", "x": "t", "y": "f_c" } } }
        """;

    private static readonly string[] Phases = ["warm-up", "sampling", "shots", "output"];

    [Test]
    public void Two_hundred_kills_change_no_bit()
    {
        var expected = Undisturbed();
        var random = new Random(14);
        var kills = Phases.ToDictionary(phase => phase, _ => 0);
        for (var round = 0; kills.Values.Sum() < Kills || kills.Values.Min() < Kills / 10; round++)
        {
            Assert.That(round, Is.LessThan(Kills), "The runs end before they can be killed.");
            using var bench = new Workbench { Variables = { ["CFIELD_CHECKPOINTSECONDS"] = "0.01" } };
            bench.Write("study.json", Study);
            string[] command = Command(round % 2 == 0 ? "samples" : "checkpoints");

            // Each round spreads its kills over the phases, and then lets the run end.
            foreach (var phase in Phases.SelectMany(phase => Enumerable.Repeat(phase, 10)))
            {
                if (!IsPast(phase, bench) && KillIn(phase, bench, command, random))
                {
                    kills[PhaseOf(bench)]++;
                }
            }

            Assert.That(bench.Run(command), Does.Not.Contain("damaged"));
            Assert.That(Output(bench), Is.EqualTo(expected), $"round {round}");
        }

        TestContext.Out.WriteLine(string.Join(", ", kills.Select(phase => $"{phase.Value} kills in {phase.Key}")));
    }

    private static string[] Command(string keep) =>
        ["run", "study.json", "--out", "out", "--threads", "2", "--keep", keep];

    private static SortedDictionary<string, byte[]> Undisturbed()
    {
        using var bench = new Workbench();
        bench.Write("study.json", Study);
        bench.Run(Command("samples"));
        return Output(bench);
    }

    /// <summary>Every table and picture. The other files say when they were written.</summary>
    private static SortedDictionary<string, byte[]> Output(Workbench bench) =>
        new(
            bench
                .Files("out", "*.csv")
                .Concat(bench.Files("out", "*.png"))
                .ToDictionary(file => Path.GetRelativePath(bench.Root, file), File.ReadAllBytes),
            StringComparer.Ordinal
        );

    private static string PhaseOf(Workbench bench) =>
        File.Exists(bench.PathOf("out/.cfield-files")) ? "output"
        : bench.Files(".cfield/samples", "about.txt").Length > 1 ? "shots"
        : bench.Files(".cfield/samples", "start*").Length > 0 ? "sampling"
        : "warm-up";

    /// <summary>
    /// Kills a run a random while after it has written something in this phase. False if it ended first.
    /// </summary>
    private static bool KillIn(string phase, Workbench bench, string[] command, Random random)
    {
        if (phase == "output")
        {
            // A rerun leaves alone what is there, so it would have little to write.
            Array.ForEach([.. bench.Files("out", "*.csv").Where(_ => random.Next(2) == 0)], File.Delete);
        }

        var watched = Directory.CreateDirectory(bench.PathOf(phase == "output" ? "out" : ".cfield/samples")).FullName;
        var hasWritten = new TaskCompletionSource();
        using var watcher = new FileSystemWatcher(watched) { IncludeSubdirectories = true };
        watcher.Renamed += (_, file) =>
        {
            if (!file.FullPath.EndsWith("about.txt", StringComparison.Ordinal))
            {
                hasWritten.TrySetResult();
            }
        };
        watcher.EnableRaisingEvents = true;

        var run = bench.Start(command);
        while (!run.HasEnded && !(hasWritten.Task.IsCompleted && IsAtLeast(phase, bench)))
        {
            Thread.Sleep(5);
        }

        Thread.Sleep(random.Next(25));
        return run.Kill();
    }

    private static bool IsPast(string phase, Workbench bench) => IsAtLeast(phase, bench) && PhaseOf(bench) != phase;

    private static bool IsAtLeast(string phase, Workbench bench) =>
        Array.IndexOf(Phases, PhaseOf(bench)) >= Array.IndexOf(Phases, phase);
}
