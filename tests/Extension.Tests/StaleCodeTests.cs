namespace CField.Tests.Extension;

/// <summary>Whatever code can change a result is in its key.</summary>
internal sealed class StaleCodeTests : WorkspaceTests
{
    private static readonly string Contracts = typeof(IStep).Assembly.Location;

    [Test]
    public void A_library_that_uses_the_contracts_counts_if_the_plugin_uses_it()
    {
        const string Library = "public static class NAME { public static CField.Estimate Value() => NUMBER; }";
        string Compile(string name, string number) =>
            Here.Compile($"bin/{name}.dll", Library.Replace("NAME", name).Replace("NUMBER", number), Contracts);

        var plugin = Here.Compile(
            "bin/Mine.dll",
            "class Mine { object x = Helper.Value(); }",
            Contracts,
            Compile("Helper", "1")
        );
        var hashes = new List<string> { PluginFiles.WithLibraries(plugin).Hash };
        foreach (
            var change in new Action[]
            {
                () => Compile("Neighbour", "1"),
                () => Compile("Helper", "2"),
                () => Here.Write("bin/runtimes/any/native/libown.so", "3"),
            }
        )
        {
            change();
            hashes.Add(PluginFiles.WithLibraries(plugin).Hash);
        }

        Assert.That(hashes[1], Is.EqualTo(hashes[0]), "A plugin that only lies beside it changes nothing.");
        Assert.That(hashes[1..], Is.Unique);
    }

    [Test]
    public void A_project_is_built_again_after_a_change_to_anything_that_it_is_made_from()
    {
        const string Project = """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><NuGetAudit>false</NuGetAudit></PropertyGroup>
              MORE
            </Project>
            """;
        var library = Here.Compile("libs/Given.dll", "public class Given { }");
        Here.Write("Helper/Helper.csproj", Project.Replace("MORE", """<Import Project="../common.props" />"""));
        var project = Here.Write(
            "Mine/Mine.csproj",
            Project.Replace(
                "MORE",
                $"""
                <ItemGroup>
                  <ProjectReference Include="../Helper/Helper.csproj" />
                  <Reference Include="{library}" />
                  <Compile Include="../Linked.cs" />
                  <None Update="table.txt" CopyToOutputDirectory="PreserveNewest" />
                </ItemGroup>
                """
            )
        );
        string[] files = ["common.props", "Linked.cs", "Helper/Lab.cs", "Mine/table.txt"];
        Array.ForEach(files, file => Here.Write(file, file == "common.props" ? "<Project />" : "// first"));

        var failures = new List<string>();
        var assembly = ProjectBuilder.Output(project, failures).SingleOrDefault();
        Assert.That(failures, Is.Empty);
        var built = File.GetLastWriteTimeUtc(assembly);
        Assert.That(File.GetLastWriteTimeUtc(ProjectBuilder.Output(project, failures).Single()), Is.EqualTo(built));
        Assert.That(File.ReadAllText(PluginFiles.DataHashPath(assembly)), Is.Not.Empty);

        var inputs = new ProjectInputs(project);
        foreach (var file in files.Concat(["libs/Given.dll", "Helper/New.cs", "Directory.Build.props"]))
        {
            var before = inputs.Hash();
            File.AppendAllText(Here[file], " ");
            Assert.That(inputs.Hash(), Is.Not.EqualTo(before), file);
        }
    }

    [Test]
    public void A_correction_in_the_numerics_enters_only_the_keys_that_it_affects()
    {
        const string Plugin = """
            [Plugin("NAME", "A step.", ResultsVersion = 1)]
            public class Own : IStep { public StepResult Run(IReadOnlyList<StepInput> inputs) { CODE; return new(); } }
            """;
        var numerics = Here.Compile(
            "Corrected.dll",
            """
            [assembly: Correction("energy", new[] { typeof(CField.Numerics.FieldEnergy) }, new[] { "rugh" })]
            class CorrectionAttribute(string name, System.Type[] types, string[] plugins) : System.Attribute;
            """,
            typeof(FieldEnergy).Assembly.Location
        );
        var catalog = new PluginCatalog
        {
            Corrections = Correction.DeclaredIn(System.Reflection.Assembly.LoadFile(numerics)),
        };
        catalog.AddFile(Product.BuiltIn.Find("rugh").Origin.Path, isBuiltIn: true, Here.Settings);
        foreach (var (name, code) in new[] { ("user", "FieldEnergy.Dot(1, 1)"), ("bystander", "") })
        {
            catalog.AddFile(
                Here.Write(name + ".cs", Plugin.Replace("NAME", name).Replace("CODE", code)),
                isBuiltIn: false,
                Here.Settings
            );
        }

        Assert.That(catalog.Failures, Is.Empty);
        var corrected = catalog.Plugins.Where(plugin => plugin.Identity.EndsWith("+energy", StringComparison.Ordinal));
        Assert.That(corrected.Select(plugin => plugin.Name), Is.EqualTo(new[] { "rugh", "user" }));
        Assert.That(catalog.Find("bystander").Identity, Is.EqualTo("v1"));
    }

    [Test]
    public void A_step_that_takes_no_input_refuses_one()
    {
        Here.Write(
            "study.json",
            """
            { "steps": {
                "first": { "use": "equilibrium", "temperature": "100 nK" },
                "second": { "use": "equilibrium", "temperature": "200 nK", "of": "first" } } }
            """
        );
        var refusal = Assert.Throws<InputException>(() => Study.Load(new(Here["study.json"]), Here.Settings));
        Assert.That(refusal.Message, Does.Contain("takes no input and would ignore 'first'"));
    }
}
