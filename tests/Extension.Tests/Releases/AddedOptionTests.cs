using System.Text.Json.Nodes;
using CField.Engine.Planning;

namespace CField.Tests.Extension;

/// <summary>An outside plugin gains an option after its first results were stored.</summary>
internal sealed class AddedOptionTests : WorkspaceTests
{
    private const string Plugin = """
        [Plugin("draw", "Gives a random number.", ResultsVersion = 1, UsesSeed = true)]
        public class Draw(Draw.Options options, ITaskContext context) : IStep
        {
            public StepResult Run(IReadOnlyList<StepInput> inputs) => new StepResult().Add("x", context.Seed % 1000000);

            public record Options
            {
                /* more */
                [Option("The first option.")]
                public int First { get; init; } = 1;
            }
        }
        """;

    private const string Width = """[Option("A width.", Unit = "um", MARK)] public double Width { get; init; } = 2;""";

    private double firstNumber;

    [SetUp]
    public void RunTheFirstVersion()
    {
        Here.Write("draw.cs", Plugin);
        Here.Write("study.json", """{ "plugins": ["draw.cs"], "steps": { "draw": { "use": "draw" } } }""");
        firstNumber = Number(Here.Run("study.json"));
    }

    [Test]
    public void At_its_default_it_changes_neither_key_nor_seed_and_otherwise_both()
    {
        AddOption("Added = true");
        Assert.That(Here.Run("study.json").Computed, Is.Zero);
        Assert.That(Here.Run("study.json", null, "draw.width=0.002 mm").Computed, Is.Zero);
        Assert.That(RecordedOptions(), Is.EqualTo("""{"use":"draw","width":"2 um","first":1,"seed":1}"""));

        Assert.That(Why("draw.width=3 um"), Is.EqualTo("width changed from its default to 3 um"));
        Assert.That(Number(Here.Run("study.json", null, "draw.width=3 um")), Is.Not.EqualTo(firstNumber));
        Assert.That(RecordedOptions(), Is.EqualTo("""{"use":"draw","width":"3 um","first":1,"seed":1}"""));
        Assert.That(Here.Run("out/provenance.json").Computed, Is.Zero);

        Directory.Delete(Here[".cfield/results"], recursive: true);
        Assert.That(Why(), Is.EqualTo("width changed from 3 um to its default"));
        Assert.That(Number(Here.Run("study.json")), Is.EqualTo(firstNumber));
    }

    [Test]
    public void Without_the_mark_it_changes_both()
    {
        AddOption("Positive = true");
        Assert.That(Number(Here.Run("study.json")), Is.Not.EqualTo(firstNumber));
    }

    [Test]
    public void Its_default_must_be_its_initialiser()
    {
        AddOption("Added = true, Default = \"2 um\"");
        var catalog = PluginCatalog.Load(Here.Settings, [Here["draw.cs"]]);
        Assert.That(catalog.Failures, Has.One.Contains("must take its default from its initialiser"));
    }

    private static double Number(RunResult result) => result.Summary.Find("x").Cells[0].Value;

    private void AddOption(string mark) =>
        Here.Write("draw.cs", Plugin.Replace("/* more */", Width.Replace("MARK", mark)));

    private string RecordedOptions() =>
        JsonNode.Parse(File.ReadAllText(Here["out/provenance.json"]))["tasks"][0]["options"].ToJsonString();

    private string Why(params string[] set)
    {
        var study = Study.Load(new(Here["study.json"]) { Set = set }, Here.Settings);
        return new History(study.Plan, study.Store).Why(study.Plan.Tasks.Single(), study.Forecast);
    }
}
