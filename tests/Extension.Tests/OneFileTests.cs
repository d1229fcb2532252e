using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace CField.Tests.Extension;

internal sealed class OneFileTests : WorkspaceTests
{
    private static readonly string Observable = Product.Tutorial()["Bunching.cs"];

    [Test]
    public void Every_block_of_the_tutorial_is_one_that_a_test_runs() =>
        Assert.That(
            Product.Tutorial().Keys,
            Is.EquivalentTo(["Bunching.cs", "bunching.json", "BunchingTests.cs", "Program.cs"])
        );

    [Test]
    public void The_tutorials_observable_gets_sweeps_errors_and_plots()
    {
        _ = Here.Write("Bunching.cs", Observable);
        _ = Here.Write("bunching.json", Product.Tutorial()["bunching.json"]);
        var log = new ConcurrentQueue<string>();
        var result = Here.Run("bunching.json", log.Enqueue, "gas.warmUp=0.2");

        // A condensate has 1 and a Gaussian field 2, and warming leads from one to the other.
        var bunching = result.Summary.Find("bunching")!;
        Assert.That(bunching.Values(), Has.Length.EqualTo(3).And.Ordered.And.All.InRange(1, 2));
        Assert.That(bunching.Errors(), Is.All.InRange(1e-5, 0.05));
        Assert.That(Here["out/figures/figure.png"], Does.Exist);
        Assert.That(log, Has.One.EqualTo($"outside code: {Here["Bunching.cs"]} (bunching)"));
    }

    [Test]
    public void A_flag_or_a_folder_in_the_settings_names_it_too()
    {
        // Compiled here into the same cache, so the tool finds the assembly ready.
        _ = PluginCatalog.Load(Here.Settings, [Here.Write("mine/Bunching.cs", Observable)]);
        Assert.That(
            Here.Cfield("plugins", "bunching", "--plugins", "mine/Bunching.cs").Success(),
            Does.Contain("order: whole number, at least 2")
        );
        _ = Here.Write("cfield.json", """{ "plugins": ["mine"] }""");
        Assert.That(Here.Cfield("plugins").Success(), Does.Match("bunching .*Bunching.cs"));
    }

    [Test]
    public void An_edit_recomputes_exactly_the_steps_that_depend_on_it()
    {
        const string Model = """
            [Plugin("fixed", "A fixed density.")]
            class Fixed : IIRegionModel
            {
                public double Density(CFieldState state) => 5;
                public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) =>
                  new double[distances.Count];
            }
            """;
        _ = Here.Write("mine/Bunching.cs", Observable);
        _ = Here.Write("mine/Fixed.cs", Model);
        _ = Here.Write(
            "study.json",
            """
            {
              "plugins": "mine",
              "steps": {
                "gas": { "use": "equilibrium", "box": "8 um", "cutoff": "3 /um", "temperature": "150 nK",
                  "samples": 20, "warmUp": 0.1, "iRegion": "fixed" },
                "other": { "use": "condensate", "of": "gas" },
                "mine": { "use": "bunching", "of": "gas" },
                "figure": { "use": "line-plot", "of": "mine", "x": "T", "y": "bunching" }
              }
            }
            """
        );
        Assert.That(Computed(), Is.EquivalentTo(["gas", "other", "mine", "figure"]));
        Assert.That(Computed(), Is.Empty);

        _ = Here.Write("mine/Bunching.cs", Observable.Replace("n.Average(),", "n.Max(),", StringComparison.Ordinal));
        Assert.That(Computed(), Is.EquivalentTo(["mine", "figure"]));

        _ = Here.Write("mine/Fixed.cs", Model.Replace("=> 5", "=> 6", StringComparison.Ordinal));
        Assert.That(Computed(), Is.EquivalentTo(["gas", "other", "mine", "figure"]));
        Assert.That(Here.Run("study.json").Summary.Find("N_I")!.Values(), Is.All.EqualTo(6 * 64).Within(1e-9));
    }

    private List<string> Computed()
    {
        Assert.That(Here.Run("study.json").Succeeded);
        var tasks = JsonNode.Parse(File.ReadAllText(Here["out/provenance.json"]))!["tasks"]!.AsArray();
        return [.. tasks.Where(task => (string)task!["outcome"]! == "computed").Select(task => (string)task!["step"]!)];
    }
}
