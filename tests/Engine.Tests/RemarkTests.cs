using CField.Engine.Store;

namespace CField.Engine.Tests;

internal sealed class RemarkTests : EngineFixture
{
    private const string Doubts = """
        {
          "sweep": { "box": ["10 um", "20 um"], "temperature": { "from": "100 nK", "to": "200 nK", "count": 11 } },
          "steps": { "check": { "use": "doubter", "box": "$box", "temperature": "$temperature" } }
        }
        """;

    [Test]
    public void Remarks_of_one_kind_merge_into_ranges_with_the_gravest_first()
    {
        string[] expected =
        [
            "check (box = 10 um, temperature = 200 nK): The cutoff shapes this. Run 'predict'.",
            "check (temperature = 150 to 200 nK): Too short for a, b: it is worth 15–20 samples.",
            "check (box = 20 um): The pitch is 0.5 um.",
        ];
        var remarks = Run(Doubts).MergedRemarks;
        Assert.That(remarks.Select(remark => $"{remark.Place}: {remark.Text}"), Is.EqualTo(expected));
        Assert.That(remarks.Select(remark => remark.IsGrave), Is.EqualTo(new[] { true, false, false }));
        Assert.That(Folder.Read("out/tables/remarks.csv"), Does.Contain("Too short for b: it is worth 17 samples."));
    }

    [Test]
    public void A_name_that_no_step_declares_stops_a_fit_before_the_run()
    {
        string Fit(string y) =>
            $$"""{ "use": "slope", "of": "check", "over": "all", "x": "temperature_nK", "y": "{{y}}" }""";
        Study Plan(string y) =>
            Load(Doubts.Replace("\"check\":", $"\"fit\": {Fit(y)}, \"check\":", StringComparison.Ordinal));
        Assert.That(Plan("a").Plan.Tasks.Count(), Is.EqualTo(23));
        Assert.That(Assert.Throws<InputException>(() => Plan("aa"))!.Message, Does.Contain("Did you mean 'a'?"));
    }

    [Test]
    public void Stored_runs_with_one_title_are_listed_by_what_differs()
    {
        const string Gas = """{ "steps": { "gas": { "use": "walk", "temperature": "100 nK", "samples": 20 } } }""";
        Run(Gas);
        Run(Gas, "gas.temperature=150nK");
        Assert.That(
            new StoreInventory(new(Settings.Cache)).Chains().Select(chain => chain.About),
            Is.EqualTo(new[] { "study: gas [temperature = 100 nK]", "study: gas [temperature = 150 nK]" })
        );
    }
}

[Plugin("doubter", "Has doubts that depend on the sweep point.", ResultsVersion = 1, Gives = "a b")]
internal sealed class Doubter(Doubter.Options options) : IStep, IModelCheck
{
    public IEnumerable<string> Doubts(StepResult result) =>
        options is { Box: 10, Temperature: 200 } ? ["The cutoff shapes this. Run 'predict'."] : [];

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var result = new StepResult().Add("a", 1).Add("b", 2);
        if (options.Temperature >= 150)
        {
            result.Warnings.Add(
                $"Too short for {(options.Box == 10 ? "a" : "b")}: it is worth {options.Temperature / 10} samples."
            );
        }

        if (options.Box == 20)
        {
            result.Notes.Add("The pitch is 0.5 um.");
        }

        return result;
    }

    internal sealed record Options
    {
        [Option("A length.", Unit = "um")]
        public double Box { get; init; }

        [Option("A temperature.", Unit = "nK")]
        public double Temperature { get; init; }
    }
}
