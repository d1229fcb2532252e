using CField.Engine.Output;

namespace CField.Engine.Tests;

internal sealed class ProgressTests : EngineFixture
{
    [Test]
    public void A_task_that_hangs_is_named_and_keeps_the_run_from_looking_done()
    {
        RunProgress stalled = null;
        using var seen = new ManualResetEventSlim();
        Spy.OnCall = (what, count) => _ = (what, count) == ("measure", 250) && seen.Wait(TimeSpan.FromMinutes(1));
        void Watch(RunProgress progress)
        {
            if (progress.Stalled() is { Title: "measuring gas" })
            {
                stalled = progress;
                seen.Set();
            }
        }

        var study = Load("""{ "steps": { "gas": { "use": "walk" }, "a": { "use": "amplitude", "of": "gas" } } }""");
        WorkflowRunner.Run(study, new("") { Progress = Watch }, CancellationToken.None);
        Assert.That(stalled?.Fraction, Is.LessThan(0.5));
    }

    [Test]
    public void Only_a_remark_marked_as_an_omission_keeps_its_numbers()
    {
        static string Kind(int number, bool isOmission) =>
            new Wording(
                new(null, null, Severity.Warning, $"Left out {number} of them.") { IsOmission = isOmission }
            ).Kind;
        Assert.That(Kind(3, isOmission: true), Is.Not.EqualTo(Kind(7, isOmission: true)));
        Assert.That(Kind(3, isOmission: false), Is.EqualTo(Kind(7, isOmission: false)));
    }
}
