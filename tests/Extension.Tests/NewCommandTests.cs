namespace CField.Tests.Extension;

internal sealed class NewCommandTests : WorkspaceTests
{
    [Test]
    public void A_new_workflow_runs_and_is_never_overwritten()
    {
        _ = Here.Cfield("new", "workflow", "studies/my study").Success();
        Assert.That(Here["studies/workflow.schema.json"], Does.Exist);
        var result = Here.Run(
            "studies/my study.json",
            null,
            "temperature=150nK",
            "samples=50",
            "spacing=0.8um",
            "gas.warmUp=0.1"
        );
        Assert.That(result.Summary.Find("alpha")!.Values(), Is.All.InRange(0.01, 0.25));

        var edited = Here.Write("studies/my study.json", "mine");
        Assert.That(Here.Cfield("new", "workflow", "studies/my study.json").ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(edited), Is.EqualTo("mine"));
    }

    [TestCase("MyHTTPThing2", "fitter", "my-http-thing2")]
    [TestCase("vortices", "I_Region-Model", "my-vortices")]
    [TestCase("a/2d class/", "plotter", "2d-class")]
    [TestCase("I", "Observable", "i")]
    public void A_plugin_is_named_after_its_folder(string folder, string kind, string name)
    {
        // A schema that is there already is kept, which spares this test a compiler's start in each process.
        _ = Here.Write($"{folder}/workflow.schema.json", "");
        Assert.That(Here.Cfield("new", "plugin", folder, "--kind", kind).Success(), Does.Contain($"'{name}'"));
        var catalog = PluginCatalog.Load(Here.Settings, Directory.GetFiles(Here[$"{folder}/src"], "*.cs"));
        Assert.That(catalog.Failures, Is.Empty);
        Assert.That(catalog.Find(name)?.Origin.IsBuiltIn, Is.False);
    }

    [TestCase("plugin Thing --kind fiter", "Did you mean 'fitter'?")]
    [TestCase("plugin +++", "needs a letter")]
    [TestCase("plugin a;b", "Try a-b")]
    [TestCase("plugin Taken", "README.md' exists already")]
    [TestCase("workflow cfield", "cannot be named")]
    public void A_mistake_writes_nothing(string arguments, string message)
    {
        var readme = Here.Write("Taken/README.md", "mine");
        var ended = Here.Cfield(["new", .. arguments.Split(' ')]);
        Assert.That(ended.ExitCode, Is.EqualTo(2));
        Assert.That(ended.Output, Does.Contain(message));
        Assert.That(Directory.GetFiles(Here.Root, "*", SearchOption.AllDirectories), Is.EqualTo([readme]));
    }
}
