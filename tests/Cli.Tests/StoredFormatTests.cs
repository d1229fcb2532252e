using System.Text.Json.Nodes;

namespace CField.Cli.Tests;

/// <summary>
/// Each folder of tests/Data/formats holds a store and an output folder as one release left them. They are never
/// regenerated.
/// </summary>
internal sealed class StoredFormatTests
{
    private static IEnumerable<string> Versions =>
        Directory
            .GetDirectories(Reference.DataFile("formats"))
            .Where(folder => File.Exists(Path.Combine(folder, "out", "provenance.json")))
            .Select(Path.GetFileName);

    [TestCaseSource(nameof(Versions))]
    public void Stored_results_open_whole(string version)
    {
        using var bench = CopyOf(version);
        bench.Run("run", "out/provenance.json", "--cache", "store", "--out", "again");

        // Only a step whose plugin has been corrected since may run again.
        var (then, now) = (Tasks(bench, "out"), Tasks(bench, "again"));
        var sameKey = now.Where(task => then.Any(old => (string)old["key"] == (string)task["key"])).ToList();
        Assert.That(sameKey.Select(task => (string)task["outcome"]), Has.All.EqualTo("reused"));
        Assert.That(sameKey.Select(task => (string)task["step"]), Does.Contain("gas").And.Contain("occupation"));
        Assert.That(
            bench.Column("again/summary.csv", "f_c_err"),
            Is.EqualTo(bench.Column("out/summary.csv", "f_c_err")).Within(1e-12)
        );
        Assert.That(
            bench.Column("again/tables/occupation.csv", "n_k"),
            Is.EqualTo(bench.Column("out/tables/occupation.csv", "n_k"))
        );
        Assert.That(bench.PathOf("again/figures/figure.png"), Does.Exist);
    }

    [TestCaseSource(nameof(Versions))]
    [TestCase("lattice-2")]
    [TestCase("components-4")]
    public void Stored_samples_are_measured_again_and_their_checkpoint_goes_on(string version)
    {
        using var bench = CopyOf(version);
        Directory.Delete(bench.PathOf("store/results"), recursive: true);
        var stored = bench.Files("store", "*.h5");
        bench.Run("run", "study.json", "--cache", "store", "--out", "again");

        // On a lattice f_c now includes the quantum depletion, which is 8e-4 in that gas.
        Assert.That(
            bench.Column("again/summary.csv", "f_c"),
            Is.EqualTo(bench.Column("out/summary.csv", "f_c")).Within(version == "lattice-2" ? 1e-3 : 1e-12)
        );

        var isConserved = version != "components-4";
        bench.Run("run", "study.json", "--cache", "store", "--out", "longer", "--set", "samples=6");
        Assert.That(
            bench.Files("store", "*.h5").Except(stored).Select(Path.GetFileName),
            Has.Exactly(1).Items.And.All.StartsWith("samples-000000004-000000006")
        );
        Assert.That(
            bench.Column("longer/summary.csv", "N_C"),
            Is.EqualTo(bench.Column("out/summary.csv", "N_C")).Within(isConserved ? 1e-6 : 10).Percent
        );
    }

    [TestCaseSource(nameof(Versions))]
    public void An_evolved_field_opens_with_its_box(string version)
    {
        using var bench = CopyOf(version);
        bench.Run("run", "evolve", "--set", "input=final.h5", "--set", "duration=0.1ms");
        Assert.That(bench.Column("results/evolve/summary.csv", "box_um"), Is.EqualTo(new[] { 8 }).Within(1e-12));
    }

    [Test]
    public void Checkpoints_without_their_fields_are_replayed()
    {
        // Another processor may round differently, but over 0.4 ms that stays small.
        using var bench = CopyOf("checkpoints-3");
        var stored = bench.Files("store", "*.h5");
        bench.Run("run", "study.json", "--cache", "store", "--out", "again");
        Assert.That(bench.Files("store", "*.h5"), Is.EqualTo(stored));
        Assert.That(
            bench.Column("again/summary.csv", "f_c"),
            Is.EqualTo(bench.Column("summary.csv", "f_c")).Within(0.01).Percent
        );
    }

    private static JsonArray Tasks(Workbench bench, string output) =>
        JsonNode.Parse(bench.Read(output + "/provenance.json"))["tasks"].AsArray();

    private static Workbench CopyOf(string version)
    {
        var (bench, folder) = (new Workbench(), Reference.DataFile("formats/" + version));
        foreach (var file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            File.Copy(file, bench.Write(Path.GetRelativePath(folder, file), ""), overwrite: true);
        }

        return bench;
    }
}
