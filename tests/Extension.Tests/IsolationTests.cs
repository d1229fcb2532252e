namespace CField.Tests.Extension;

internal sealed class IsolationTests : WorkspaceTests
{
    private static readonly string Contracts = typeof(IObservable).Assembly.Location;

    [TestCase("Helper")]
    [TestCase("MathNet.Numerics")]
    [TestCase("PureHDF")]
    public void Each_plugin_gets_its_own_version_of_a_library_even_one_that_the_host_has(string library)
    {
        foreach (var version in new[] { 1, 2 })
        {
            _ = Here.Compile(
                $"plugins/v{version}/Model{version}.dll",
                Model($"model-{version}", "Helper.Value()"),
                Contracts,
                Helper($"plugins/v{version}/{library}.dll", version)
            );
        }

        var catalog = Load();
        Assert.That(catalog.Failures, Is.Empty);
        Assert.That((Density("model-1", catalog), Density("model-2", catalog)), Is.EqualTo((1.0, 2.0)));
    }

    [Test]
    public void A_changed_library_changes_its_plugins_identity()
    {
        var plugin = Here.Compile(
            "plugins/Model.dll",
            Model("model", "Helper.Value()"),
            Contracts,
            Helper("plugins/Helper.dll", 1)
        );
        var before = PluginFiles.WithLibraries(plugin).Hash;
        _ = Helper("plugins/Helper.dll", 2);
        Assert.That(PluginFiles.WithLibraries(plugin).Hash, Is.Not.EqualTo(before));
    }

    [Test]
    public void A_corrupt_assembly_is_named()
    {
        var path = Here.Compile("plugins/Cut.dll", Model("cut"), Contracts);
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..700]);
        AssertOneFailure("Cut.dll", "damaged");
    }

    [Test]
    public void A_missing_dependency_is_named()
    {
        _ = Here.Compile(
            "plugins/Needy.dll",
            Model("needy", "Helper.Value()"),
            Contracts,
            Helper("elsewhere/Helper.dll", 1)
        );
        AssertOneFailure("Needy.dll", "Helper 1.0.0.0 is missing");
    }

    [Test]
    public void Newer_contracts_are_refused()
    {
        var future = Here.Compile(
            "elsewhere/CField.Abstractions.dll",
            """[assembly: System.Reflection.AssemblyVersion("99.0")] namespace CField { public interface IFuture; }"""
        );
        _ = Here.Compile("plugins/Early.dll", "public class Early : CField.IFuture;", future);
        AssertOneFailure("Early.dll", "built for CField 99.0.0");
    }

    [Test]
    public void Compiler_errors_give_file_and_line()
    {
        _ = Here.Write("plugins/Typo.cs", "class Typo\n{\n    double x = Math.Pie;\n}");
        AssertOneFailure("Typo.cs:3:21", "Pie");
    }

    [TestCase("public", "needs a name")]
    [TestCase("internal", "holds no plugin")]
    public void A_forgotten_attribute_is_pointed_out(string access, string message)
    {
        _ = Here.Write(
            "plugins/Bare.cs",
            access + " class Bare : IObservable { public void Measure(Sample sample, Measurements into) { } }"
        );
        AssertOneFailure("Bare.cs", message);
    }

    [Test]
    public void A_throwing_constructor_is_named_when_listed_and_when_used()
    {
        _ = Here.Compile(
            "plugins/Angry.dll",
            Model("angry", constructor: """throw new System.Exception("no licence");"""),
            Contracts
        );
        Assert.That(
            Here.Cfield("plugins", "--plugins", "plugins").Success(),
            Does.Match("warning: 'angry'.*Angry.dll.*no licence").And.Contain("hartree-fock")
        );

        _ = Here.Write(
            "study.json",
            """
            { "plugins": "plugins",
              "steps": { "gas": { "use": "equilibrium", "temperature": "100 nK", "iRegion": "angry" } } }
            """
        );
        Assert.That(
            () => Here.Run("study.json"),
            Throws.TypeOf<InputException>().With.Message.Match("study.json:2.*'angry'.*Angry.dll.*no licence")
        );
    }

    [TestCase("twin", "First.dll")]
    [TestCase("matched", "CField.IRegion.dll")]
    public void Two_plugins_with_one_name_are_an_error_that_names_both(string name, string other)
    {
        _ = Here.Compile("plugins/First.dll", Model("twin"), Contracts);
        _ = Here.Compile("plugins/Second.dll", Model(name), Contracts);
        Assert.That(
            Load,
            Throws.TypeOf<InputException>().With.Message.Contains(other).And.Message.Contains("Second.dll")
        );
    }

    private static double Density(string name, PluginCatalog catalog) =>
        Product.Build<IIRegionModel>(name, catalog).Density(default);

    private static string Model(string name, string density = "7", string constructor = "") =>
        $$"""
            [CField.Plugin("{{name}}", "A model.")]
            public class Model : CField.IIRegionModel
            {
                public Model() { {{constructor}} }
                public double Density(CField.CFieldState state) => {{density}};
                public double[] Correlation(CField.CFieldState state,
                  System.Collections.Generic.IReadOnlyList<double> distances) => null;
            }
            """;

    private string Helper(string path, int version) =>
        Here.Compile(
            path,
            $$"""
            [assembly: System.Reflection.AssemblyVersion("{{version}}.0")]
            public static class Helper { public static double Value() => {{version}}; }
            """
        );

    private PluginCatalog Load() => PluginCatalog.Load(Here.Settings, [Here["plugins"]]);

    private void AssertOneFailure(string file, string cause)
    {
        _ = Here.Compile("plugins/Sound.dll", Model("sound"), Contracts);
        var catalog = Load();
        Assert.That(catalog.Failures, Has.Exactly(1).Items.And.All.Contains(file).And.All.Contains(cause));
        Assert.That(Density("sound", catalog), Is.EqualTo(7), "The other plugins still load.");
    }
}
