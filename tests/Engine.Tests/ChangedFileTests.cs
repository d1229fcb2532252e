using System.Globalization;
using CField.Engine.Execution;

namespace CField.Engine.Tests;

/// <summary>Whenever a file is edited, the store later gives for it what a fresh store would.</summary>
internal sealed class ChangedFileTests : EngineFixture
{
    private const string Study = """
        {
          "steps": {
            "first": { "use": "walk", "samples": 5 },
            "gas": { "use": "level-from-file", "of": "first", "input": "level.txt" },
            "measure": { "use": "scaled-by-file", "of": "gas", "input": "scale.txt" }
          }
        }
        """;

    [SetUp]
    public void WriteFiles()
    {
        Settings = Settings with { CheckpointInterval = TimeSpan.Zero };
        Restore();
    }

    [TestCase("level.txt", "warm-up", 1, "gas")]
    [TestCase("level.txt", "level", 1, "gas")]
    [TestCase("level.txt", "level", 9, "gas")]
    [TestCase("scale.txt", "level", 9, "measure")]
    [TestCase("scale.txt", "scale", 9, "measure")]
    public void An_edit_fails_the_step_and_spoils_nothing(string file, string moment, int call, string step)
    {
        Spy.OnCall = (what, count) => _ = (what, count) == (moment, call) ? Folder.Write(file, "9") : null;
        var failure = Run(Study).Remarks.Single(remark => remark.Severity == Severity.Failure);
        Assert.That(failure.Place, Is.EqualTo(step));
        Assert.That(failure.Text, Does.Contain($"{file} was changed during the run"));
        AssertRightOnceRestored();
    }

    [Test]
    public void An_edit_that_is_undone_with_its_date_spoils_nothing()
    {
        Assume.That(OperatingSystem.IsLinux());
        var (path, date) = (Folder.PathOf("scale.txt"), DateTime.UtcNow.AddDays(-1));
        File.SetLastWriteTimeUtc(path, date);
        Settings = Settings with { CheckpointInterval = TimeSpan.FromHours(1) };
        Spy.OnCall = (what, count) =>
        {
            if (what == "scale" && count is 9 or 10)
            {
                Thread.Sleep(20);
                File.WriteAllText(path, count == 9 ? "9" : "3");
                File.SetLastWriteTimeUtc(path, date);
            }
        };
        Assert.That(Run(Study).Succeeded, Is.False);
        AssertRightOnceRestored();
    }

    [Test]
    public void A_half_written_file_is_named_as_changed()
    {
        Spy.OnCall = (what, _) => _ = what == "scale" ? Folder.Write("scale.txt", "").Length : 0;
        Assert.That(Run(Study).Remarks[0].Text, Does.Contain("scale.txt was changed during the run"));
    }

    [Test]
    public void A_file_saved_again_before_its_turn_does_no_harm()
    {
        Spy.OnCall = (what, _) => _ = what == "level" ? Folder.Write("scale.txt", "3").Length : 0;
        Assert.That(Run(Study).Summary.Find("a")!.Cells[0].Value, Is.EqualTo(6));
    }

    [Test]
    public void Only_a_full_disk_gets_the_advice_to_free_space()
    {
        Assert.That(TaskRunner.Describe(new IOException("Kein Platz", 28)), Does.Contain("Free some space"));
        Assert.That(TaskRunner.Describe(new IOException("/workspace is gone")), Is.EqualTo("/workspace is gone"));
    }

    internal static double NumberIn(InputFiles files, string moment)
    {
        Spy.Note(moment);
        return double.Parse(File.ReadAllText(files.Paths[0]), CultureInfo.InvariantCulture);
    }

    private void Restore()
    {
        Folder.Write("level.txt", "2");
        Folder.Write("scale.txt", "3");
        Spy.OnCall = null;
    }

    private void AssertRightOnceRestored()
    {
        Restore();
        Assert.That(Run(Study).Summary.Find("a")!.Cells[0].Value, Is.EqualTo(6));
    }
}

internal sealed record OneFile
{
    [Option("A file with one number.")]
    public required InputFiles Input { get; init; }
}

[Plugin("level-from-file", "Reads its file for every sample.", ResultsVersion = 1, TakesInput = true)]
internal sealed class LevelFromFile(OneFile options) : ISimulation
{
    public int Samples => 20;

    public double Interval => 1;

    public SimulationCost Cost() => new(1, 0.01, 1e-4, 1e-6);

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        state["start"] ??= ChangedFileTests.NumberIn(options.Input, "level");
        state.Field = new(ModeBasis.Circle(Box.Square(10), 0), [0]);
        checkpoint();
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint)
    {
        state.Field!.Amplitudes[0] = (state["start"]!.Value + ChangedFileTests.NumberIn(options.Input, "level")) / 2;
        return new Dictionary<string, double>();
    }

    public bool IsEnough(ChainState prepared, Averages log) => false;

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs) =>
        new() { Gas = new(Box.Square(10)) };
}

[Plugin("scaled-by-file", "Reads its file for every sample.", ResultsVersion = 1)]
internal sealed class ScaledByFile(OneFile options) : IObservable
{
    public void Measure(Sample sample, Measurements into) =>
        into.Add("a", ChangedFileTests.NumberIn(options.Input, "scale") * sample.Modes!.Amplitudes[0].Real);

    public StepResult Summarize(Averages averages, StepInput source) => averages.ToResult();
}
