using System.Globalization;
using System.IO.Compression;

namespace CField.Tests.Extension;

/// <summary>
/// What an author meets who has only the packages and the SDK. It packs what is built, so the solution must be built
/// first.
/// </summary>
[Category("Packaging")]
internal sealed class PackagingTests
{
    private static readonly string[] Libraries = ["Abstractions", "Numerics", "Engine", "Testing"];
    private static readonly string[] Kinds =
    [
        "observable",
        "integrator",
        "i-region",
        "potential",
        "term",
        "action",
        "fitter",
        "plotter",
    ];

    private Workspace here;

    private string Tool => here["tool/cfield"];

    [OneTimeSetUp]
    public void PackAndInstall()
    {
        here = new();
        _ = here.Write(
            "pack.slnx",
            Solution(
                Libraries.Append("Cli").Select(name => Product.File($"Framework/CField.{name}/CField.{name}.csproj"))
            )
        );
        _ = Dotnet(
            "pack",
            "pack.slnx",
            "--no-build",
            "--configuration",
            Product.Setting("Configuration"),
            "--output",
            "feed"
        );

        // A packages folder of their own keeps out any earlier build of the same version. Other packages are those that
        // built the solution.
        _ = here.Write(
            "packaged/nuget.config",
            $"""
            <configuration>
              <packageSources>
                <clear />
                <add key="ours" value="{here["feed"]}" />
                <add key="others" value="{Product.Setting("Packages")}" />
              </packageSources>
              <packageSourceMapping>
                <packageSource key="ours"><package pattern="CField*" /></packageSource>
                <packageSource key="others"><package pattern="*" /></packageSource>
              </packageSourceMapping>
            </configuration>
            """
        );
        _ = here.Write(
            "packaged/Directory.Build.props",
            $"""
            <Project>
              <PropertyGroup><RestorePackagesPath>{here["packages"]}</RestorePackagesPath></PropertyGroup>
            </Project>
            """
        );
        _ = Dotnet("tool", "install", "CField", "--tool-path", "tool", "--source", here["feed"]);
    }

    [OneTimeTearDown]
    public void Close() => here.Dispose();

    [Test]
    public void The_packages_hold_their_documentation_and_the_tool_is_small()
    {
        foreach (
            var (package, documentation) in Libraries
                .Select(name => ($"CField.{name}", $"CField.{name}.xml"))
                .Append(("CField", "cfield.xml"))
        )
        {
            var path = Directory
                .GetFiles(here["feed"], $"{package}.{AssemblyLoader.Contracts.Version!.ToString(3)}*.nupkg")
                .Single();
            using var archive = ZipFile.OpenRead(path);
            Assert.That(archive.Entries.Select(entry => entry.Name), Does.Contain(documentation));
            Assert.That(new FileInfo(path).Length, Is.LessThanOrEqualTo(40_000_000));
        }
    }

    [Test]
    public void A_new_plugin_of_each_kind_passes_its_tests_and_runs()
    {
        // Settings in a folder above must not reach the projects.
        _ = here.Write("new/Directory.Build.targets", """<Project><Import Project="missing.targets" /></Project>""");
        _ = here.Write(
            "new/Directory.Packages.props",
            """
            <Project>
              <PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally></PropertyGroup>
            </Project>
            """
        );
        foreach (var kind in Kinds)
        {
            _ = here.Execute(Tool, "new", "plugin", $"new/Try-{kind}", "--kind", kind).Success();
            Assert.That(
                File.ReadAllText(here[$"new/Try-{kind}/workflow.schema.json"]),
                Does.Contain($"plugin.try-{kind}")
            );
        }

        _ = here.Write("new/Try-observable/src/Bunching.cs", Product.Tutorial()["Bunching.cs"]);
        _ = here.Write("new/Try-observable/tests/BunchingTests.cs", Product.Tutorial()["BunchingTests.cs"]);
        Assert.That(Dotnet("test", "new/Try-observable"), Does.Match(@"Passed: +12,"));
        _ = here.Write(
            "new/others.slnx",
            Solution(
                Kinds[1..]
                    .SelectMany(kind =>
                        Directory.GetFiles(here[$"new/Try-{kind}"], "*.csproj", SearchOption.AllDirectories)
                    )
            )
        );
        Assert.That(
            Dotnet("test", "new/others.slnx").Split('\n'),
            Has.Exactly(Kinds.Length - 1).Contains("Passed!"),
            "A project without tests would exit with 0 too."
        );

        foreach (var kind in Kinds)
        {
            Assert.That(
                here.Execute(Tool, "plugins", "--plugins", $"new/Try-{kind}").Success(),
                Does.Contain($"try-{kind} ").And.Not.Contain("warning:")
            );

            // One point of each sweep is enough.
            var point = kind switch
            {
                "potential" => "power=4",
                "term" => "strength=0.005",
                "action" => "share=0.2",
                _ => "temperature=150nK",
            };
            Assert.That(
                here.Execute(Tool, "run", $"new/Try-{kind}/workflow.json", "--out", kind, "--set", point).Success(),
                Does.Contain("outside code")
            );
            Assert.That(here[$"{kind}/figures/figure.png"], Does.Exist);
        }

        File.AppendAllText(here["new/Try-fitter/src/TryFitter.cs"], "oops");
        Assert.That(
            here.Execute(Tool, "plugins", "--plugins", "new/Try-fitter").Output,
            Does.Match(@"TryFitter.cs\(\d+,").And.Not.Contain("try-fitter "),
            "An edit is never ignored."
        );
    }

    [Test]
    public void A_plugin_built_outside_the_solution_runs_in_the_installed_tool()
    {
        foreach (var file in Directory.GetFiles(Product.File("tests/OutsidePlugin")))
        {
            _ = here.Write($"packaged/plugin/{Path.GetFileName(file)}", File.ReadAllText(file));
        }

        _ = Dotnet("build", "packaged/plugin", "--output", "built");
        _ = here.Write(
            "outside.json",
            """
            { "steps": {
              "gas": { "use": "equilibrium", "box": "10 um", "cutoff": "3 /um", "temperature": "150 nK",
                "samples": 50 },
              "atoms": { "use": "grid-atoms", "of": "gas" } } }
            """
        );
        _ = here.Execute(Tool, "run", "outside.json", "--plugins", "built").Success();
        var rows = File.ReadAllLines(here["results/outside/summary.csv"]).Select(line => line.Split(',')).ToList();
        double Cell(string heading) =>
            double.Parse(rows[1][Array.IndexOf(rows[0], heading)], CultureInfo.InvariantCulture);
        Assert.That(Cell("N_grid"), Is.EqualTo(Cell("N_C")).Within(1e-3).Percent);
    }

    [Test]
    public void The_tutorials_program_runs_a_workflow_through_the_engine()
    {
        _ = here.Write("packaged/program/Program.cs", Product.Tutorial()["Program.cs"]);
        _ = here.Write(
            "packaged/program/Program.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <UseAppHost>false</UseAppHost>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="CField.Engine" Version="1.*" /></ItemGroup>
            </Project>
            """
        );
        _ = here.Write("Bunching.cs", Product.Tutorial()["Bunching.cs"]);
        _ = here.Write("bunching.json", Product.Tutorial()["bunching.json"]);
        _ = Dotnet("build", "packaged/program", "--output", "program");
        here.Variables["PATH"] = here["tool"] + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        Assert.That(Dotnet("program/Program.dll").Split('\n'), Has.Exactly(3).Match(@"^bunching = \d.* ± "));
    }

    private static string Solution(IEnumerable<string> projects) =>
        $"<Solution>{string.Concat(projects.Select(path => $"<Project Path=\"{path}\" />"))}</Solution>";

    private string Dotnet(params string[] arguments) => here.Execute("dotnet", arguments).Success();
}
