namespace CField.Engine.Tests;

/// <summary>Includes and flags never drop or mislabel a setting.</summary>
internal sealed class OverrideTests : EngineFixture
{
    private const string Model = """
        { "parameters": { "model": { "use": "flat", "density": "5 /um^2" } },
          "steps": { "gas": { "use": "walk", "samples": 4, "model": "$model" },
            "measure": { "use": "amplitude", "of": "gas" } } }
        """;

    [Test]
    public void Options_without_a_plugin_name_keep_the_included_plugin()
    {
        Folder.Write("base.json", Model);
        Run("""{ "include": "base", "steps": { "gas": { "model": {} } } }""");
        Assert.That(Folder.Column("out/summary.csv", "n_I"), Is.EqualTo(new[] { 5 }));
    }

    [Test]
    public void A_parameter_still_counts_after_an_option_inside_it_is_set() =>
        Assert.That(Refusal(Model, "gas.model.density=2/um^2", "model=nonsense"), Does.Contain("nonsense"));

    [Test]
    public void The_report_lists_the_options_of_steps_beside_the_parameters() =>
        Assert.That(
            Output
                .ParameterList.Of(Load(Model, "gas.samples=7").Plan)
                .Select(row => row.Key + (row.Key.Contains('.') ? "=" + row.Value : "")),
            Is.EqualTo(new[] { "model", "seed", "gas.samples=7" })
        );

    [Test]
    public void Setting_the_only_option_that_reads_a_sweep_pins_the_sweep()
    {
        Run(Sweep, "gas.temperature=150 nK");
        Assert.That(Folder.Column("out/summary.csv", "temperature_nK"), Is.EqualTo(new[] { 150 }));
        Assert.That(Run(Load(new RunRequest(Folder.PathOf("out/provenance.json")))).Computed, Is.Zero);
    }

    [Test]
    public void An_included_parameter_that_is_no_longer_read_is_dropped_and_cannot_be_set()
    {
        const string Literal = """{ "include": "base", "steps": { "gas": { "samples": 5, "temperature": "9 nK" } } }""";
        Folder.Write("base.json", Sweep);
        Assert.That(Refusal(Literal), Does.Contain("no step uses the parameter 'temperature'"));

        Folder.Write("base.json", Sweep.Replace(", \"200 nK\"", "", StringComparison.Ordinal));
        Assert.That(Refusal(Literal, "samples=7"), Does.StartWith("--set samples: no step uses"));
        Run(Literal);
        Assert.That(Folder.Read("out/summary.csv"), Does.Not.Contain("temperature"));
        Assert.That(Run(Load(new RunRequest(Folder.PathOf("out/provenance.json")))).Computed, Is.Zero);
    }

    [Test]
    public void A_sweep_flag_splits_only_outside_brackets()
    {
        var study = Load(
            new RunRequest(Folder.Write("study.json", Sweep)) { Sweep = ["fit.range=[1 um,2 um],[2 um,3 um]"] }
        );
        Assert.That(study.Plan.Steps[2].Tasks, Has.Count.EqualTo(4));
    }

    [TestCase("100", "can never equal")]
    [TestCase("[\"100 nk\", \"200 nK\"]", "\"100 nk\" can never equal")]
    [TestCase("\"$cold\"", "'cold' is none")]
    public void A_where_that_could_never_hold_is_refused(string value, string message) =>
        Assert.That(Refusal(Sweep, $$"""measure.where={ "temperature": {{value}} }"""), Does.Contain(message));

    [Test]
    public void One_mistake_hides_no_other_and_brings_none_with_it()
    {
        var message = Refusal(
            """
            { "plugins": ["absent.cs"],
              "sweep": { "temperature": { "from": "1 nK", "to": "2 um", "count": 2 } },
              "steps": {
                "gas": { "use": "walk", "temperature": "$temperature", "box": 8, "level": "$levle" },
                "measure": { "use": "amplitud", "of": "gs" } } }
            """
        );
        Assert.That(message.Split('\n'), Has.Length.EqualTo(6), message);
    }
}
