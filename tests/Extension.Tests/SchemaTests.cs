using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace CField.Tests.Extension;

internal sealed class SchemaTests : WorkspaceTests
{
    private static readonly Lazy<JsonSchema> Schema = new(() =>
        JsonSchema.FromText(WorkflowSchema.Of(Product.WithExamples))
    );

    private static IEnumerable<string> Workflows =>
        new[] { "Workflows", "examples" }
            .SelectMany(folder => Directory.EnumerateFiles(Product.File(folder), "*.json", SearchOption.AllDirectories))
            .Where(path => Path.GetFileName(path) != WorkflowSchema.FileName)
            // That folder's plugins need Python, and tests/Python runs its workflow.
            .Where(path => Path.GetFileName(Path.GetDirectoryName(path)) != "python")
            .Select(path => Path.GetRelativePath(Product.File("."), path));

    [Test]
    public void The_committed_schema_is_current() =>
        Assert.That(
            File.ReadAllText(Product.File("Workflows/workflow.schema.json")),
            Is.EqualTo(WorkflowSchema.Of(Product.BuiltIn)),
            "Renew it: dotnet run --project Framework/CField.Cli -- schema Workflows/workflow.schema.json"
        );

    [Test]
    public void The_committed_reference_page_is_current() =>
        Assert.That(
            File.ReadAllText(Product.File("docs/plugins.md")),
            Is.EqualTo(ReferencePage.Of(Product.BuiltIn)),
            "Renew it: dotnet run --project Framework/CField.Cli -- plugins --markdown > docs/plugins.md"
        );

    [Test]
    public void Every_key_of_a_step_is_explained() =>
        Assert.That(
            StepKeys.All.Select(key => key.Name),
            Is.EquivalentTo(PluginKind.WrittenKeys.Concat(PluginKind.All.SelectMany(kind => kind.StepKeys)).Distinct())
        );

    [TestCaseSource(nameof(Workflows))]
    public void A_shipped_workflow_is_valid(string path) => Assert.That(IsValid(File.ReadAllText(Product.File(path))));

    [TestCase(
        """
            { "use": "equilibrium", "temperature": "1.5e2nK", "box": "60 x 40 µm",
              "cutoff": "auto", "g": null, "samples": "$n" }
            """,
        true
    )]
    [TestCase("""{ "use": "equilibrium", "temprature": "150 nK" }""", false)]
    [TestCase("""{ "use": "equilibrium", "temperature": 150 }""", false)]
    [TestCase("""{ "use": "equilibrium", "temperature": "1.5e2" }""", false)]
    [TestCase("""{ "use": "equilibrium", "samples": 0 }""", false)]
    [TestCase("""{ "use": "equilibrium", "targetError": "off" }""", true)]
    [TestCase("""{ "use": "equilibrium", "cutoff": "off" }""", false)]
    [TestCase("""{ "use": "equilibrium", "integrator": { "use": "pgpe", "precision": "single" } }""", true)]
    [TestCase("""{ "use": "equilibrium", "integrator": { "use": "pgpe", "gamma": 0.1 } }""", false)]
    [TestCase("""{ "use": "equilibrium", "integrator": { "length": 2 } }""", true)]
    [TestCase("""{ "use": "equilibrium", "integrator": { "tolerance": 1e-6 } }""", false)]
    [TestCase("""{ "use": "equilibrium", "integrator": "hartree-fock" }""", false)]
    [TestCase("""{ "use": "power-law", "of": "g1", "x": "r", "range": ["10 lambda", "$end"] }""", true)]
    [TestCase("""{ "use": "power-law", "range": ["10 lambda"] }""", false)]
    [TestCase("""{ "use": "line-plot", "vertical": [{ "att": 1 }] }""", false)]
    [TestCase("""{ "use": "vortex-matching", "long": "3 xi", "series": true }""", true)]
    [TestCase("""{ "use": "vortex-matching", "lnog": "3 xi" }""", false)]
    [TestCase("""{ "use": "equilibrum" }""", false)]
    [TestCase("""{ "use": "$fitter", "range": ["1 um", "2 um"] }""", true)]
    [TestCase("""{ "iRegion": "matched" }""", true)]
    [TestCase("""{ "iRegoin": "matched" }""", false)]
    [TestCase("null", true)]
    public void A_step_is_judged_by_its_plugins_declarations(string step, bool valid) =>
        Assert.That(IsValid($$"""{ "steps": { "step": {{step}} } }"""), Is.EqualTo(valid));

    [Test]
    public void Hover_help_gives_the_unit_range_and_default()
    {
        var density = JsonNode.Parse(WorkflowSchema.Of(Product.BuiltIn))!["definitions"]!["plugin.equilibrium"]![
            "properties"
        ]!["density"]!;
        Assert.That((string)density["default"]!, Is.EqualTo("40 /um^2"));
        Assert.That(
            (string)density["description"]!,
            Does.Contain("total density").And.Contain("at least 0.0001 /um^2")
        );
    }

    [Test]
    public void The_command_renews_a_schema_but_spares_a_workflow()
    {
        var schema = Here.Write("schema.json", WorkflowSchema.Of(new()));
        _ = Here.Cfield("schema", "schema.json").Success();
        Assert.That(File.ReadAllText(schema), Is.EqualTo(WorkflowSchema.Of(Product.BuiltIn)));

        var workflow = Here.Write("study.json", "{}");
        Assert.That(Here.Cfield("schema", "study.json").ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(workflow), Is.EqualTo("{}"));
    }

    private static bool IsValid(string workflow) =>
        Schema
            .Value.Evaluate(
                JsonNode.Parse(
                    workflow,
                    documentOptions: new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
                )
            )
            .IsValid;
}
