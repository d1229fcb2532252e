using System.Text.Json.Nodes;
using CField.Engine.Planning;

namespace CField.Tests.Extension;

/// <summary>
/// What a release stored is still found. Each folder of tests/Data/releases was written by that release, and is never
/// made again: if a test here fails, mend the code.
/// </summary>
[TestFixtureSource(nameof(Releases))]
internal sealed class ReleasedKeyTests(string version)
{
    private readonly string release = Product.File($"tests/Data/releases/{version}");

    private static IEnumerable<string> Releases =>
        Directory.GetDirectories(Product.File("tests/Data/releases")).Select(Path.GetFileName);

    [Test]
    public void Released_options_keep_their_order_and_all_others_are_marked_added()
    {
        using var scope = Assert.EnterMultipleScope();
        foreach (var words in Lines("options.txt").Select(line => line.Split(' ')))
        {
            var plugin = Product.BuiltIn.Find(words[0]);
            Assert.That(plugin, Is.Not.Null, $"The plugin '{words[0]}' is gone.");

            // An executor's options enter no key.
            if (plugin is not null && plugin.Kind.Contract != typeof(IExecutor))
            {
                var inKey = ReleaseRecord.KeyedOptions(plugin);
                Assert.That(inKey, Is.EqualTo(words[1..]), $"The options of '{plugin.Name}' without Added = true");
            }
        }
    }

    [Test]
    public void Every_built_in_plugin_declares_its_options_rightly() =>
        Assert.DoesNotThrow(() => Product.BuiltIn.Plugins.ToList().ForEach(plugin => plugin.CheckOptions()));

    [Test]
    public void The_simulations_of_the_released_workflows_keep_their_seeds_and_keys()
    {
        var workflows = Lines("simulations.tsv").GroupBy(line => line.Split('\t')[0]).ToList();
        Assert.That(workflows, Is.Not.Empty);
        foreach (var recorded in workflows)
        {
            Assert.That(ReleaseRecord.Simulations(release, recorded.Key), Is.EqualTo(recorded));
        }
    }

    [Test]
    public void A_key_changes_only_where_a_result_was_corrected()
    {
        var tasks = ReleaseRecord.Tasks(release, "every-plugin.json", Product.BuiltIn).ToList();
        var records = Lines("every-plugin.jsonl").Select(line => JsonNode.Parse(line)).ToList();
        Assert.That(tasks.Select(task => task.Title), Is.EqualTo(records.Select(record => (string)record["task"])));

        using var scope = Assert.EnterMultipleScope();
        var corrected = new HashSet<PlannedTask>();
        foreach (var (task, then) in tasks.Zip(records))
        {
            var now = ReleaseRecord.Of(task);
            var isCorrected = MayBeCorrected(task) && task.Recipe.Code != (string)then["code"];

            // Release 1.0.0 gave measurements on images no correlation with those on the fields.
            isCorrected |=
                version == "1.0.0" && task.Kind == PluginKind.Observable && task.Inputs[0].MadeFrom is not null;
            string[] promised = ["options", "seed", "code", "key", "samples"];
            if (isCorrected || task.Inputs.Exists(corrected.Contains))
            {
                _ = corrected.Add(task);
                promised = isCorrected ? ["options", "seed"] : ["options", "seed", "code"];
            }

            foreach (var part in promised)
            {
                Assert.That(now[part]?.ToJsonString(), Is.EqualTo(then[part]?.ToJsonString()), $"{task.Title}: {part}");
            }
        }
    }

    [Test]
    public void Its_samples_are_kept_and_the_run_goes_on_as_the_release_would()
    {
        using var here = new Scratch();
        var stored = Directory.GetFiles(Path.Combine(release, "samples"), "*.h5", SearchOption.AllDirectories);
        string Copied(string file) => Path.Combine("store", Path.GetRelativePath(release, file));
        Array.ForEach(stored, file => File.Copy(file, here.Write(Copied(file), ""), overwrite: true));
        File.Copy(Path.Combine(release, "series.csv"), here.PathOf("released.csv"));

        var request = new RunRequest(Path.Combine(release, "short.json"))
        {
            Set = ReleaseRecord.LongerRun,
            Output = here.PathOf("out"),
        };
        _ = WorkflowRunner.Run(
            request,
            new()
            {
                Home = Product.Home,
                Cache = here.PathOf("store"),
                Threads = 1,
            }
        );

        var made = here.Files("store", "*.h5").Except(stored.Select(file => here.PathOf(Copied(file))));
        Assert.That(
            made.Select(Path.GetFileName),
            Has.Exactly(3).Items.And.All.StartsWith("samples-000000004-000000008")
        );

        // Stored samples have the release's bits. New ones have its random numbers, but this processor's round-off.
        var (then, now) = (here.Column("released.csv", "N_0"), here.Column("out/tables/condensate.csv", "N_0"));
        Assert.That(now, Has.Length.EqualTo(24));
        for (var row = 0; row < then.Length; row++)
        {
            var isStored = row % 8 < 4;
            Assert.That(now[row], Is.EqualTo(then[row]).Within(isStored ? 1e-10 : 1e-2).Percent, $"row {row}");
        }
    }

    // A simulation's code is in the key of its samples. Release 1.0.0's evolve ignored the g of its input.
    private static bool MayBeCorrected(PlannedTask task) =>
        task.Kind != PluginKind.Simulation || task.Recipe.Plugin.Info.Name == "evolve";

    private string[] Lines(string name) => File.ReadAllLines(Path.Combine(release, name));
}
