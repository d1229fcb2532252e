namespace CField.Tests.Extension;

/// <summary>A correction changes the keys of the runs that were wrong, and of no others.</summary>
internal sealed class CorrectedRunTests
{
    private const string Trap = """{ "use": "harmonic", "frequency": "40 Hz" }""";

    [TestCase("""{ "use": "formula", "value": "x*sin(t)" }""", false)]
    [TestCase("""{ "use": "formula", "value": "x*exp(-(t - 3)^2/1e-5)" }""", true)]
    [TestCase("""{ "use": "formula", "value": "x", "schedule": [{ "at": "8 ms", "strength": 0 }] }""", false)]
    [TestCase("""{ "use": "formula", "value": "x", "schedule": [{ "at": "0.01 ms", "strength": 0 }] }""", true)]
    [TestCase("""{ "use": "beam", "height": "30 nK", "waist": "2 um" }""", false)]
    [TestCase("""{ "use": "beam", "height": "9000 nK", "waist": "2 um" }""", true)]
    public void Only_an_affected_shot_gets_new_samples(string potential, bool isCorrected)
    {
        using var here = new Scratch();
        var workflow = here.Write(
            "study.json",
            $$"""
            { "steps": {
              "gas": { "use": "ground-state", "atoms": 1000, "potential": {{Trap}} },
              "shots": { "use": "experiment", "of": "gas", "stages": [
                { "duration": "10 ms", "potential": [{{Trap}}, {{potential}}] } ] } } }
            """
        );
        var tasks = ReleaseRecord.Tasks(Path.GetDirectoryName(workflow), "study.json", Product.BuiltIn).ToList();
        var shot = tasks.Single(task => task.Shot is not null);
        var plain = new Engine.Planning.PlannedTask(shot.Step, shot.Recipe, shot.Point)
        {
            Shot = shot.Shot with { Correction = null },
            Inputs = { shot.Inputs[0] },
        };
        Assert.That(shot.ChainKey != plain.ChainKey, Is.EqualTo(isCorrected));
        Assert.That(shot.Key != plain.Key, Is.EqualTo(isCorrected));
        Assert.That(shot.Seed, Is.EqualTo(plain.Seed));
    }
}
