using System.Text.RegularExpressions;

namespace CField.Cli.Tests;

[Platform("Linux")]
internal sealed class StoreSafetyTests
{
    [Test]
    public void A_checkpoint_is_on_the_disk_before_the_one_that_it_replaces_is_deleted()
    {
        Workbench.Require(Workbench.Succeeds("strace", "true"), "strace");
        using var bench = new Workbench { Variables = { ["CFIELD_CHECKPOINTSECONDS"] = "0.02" } };
        bench.Write("small.json", Workbench.Small);
        string[] trace = ["-f", "--seccomp-bpf", "-y", "-o", "calls", "-e", "trace=fsync,/^(rename|unlink)"];
        string[] tool = ["dotnet", Path.Combine(Reference.ToolHome, "cfield.dll")];
        bench
            .StartProgram("strace", [.. trace, .. tool, "run", "small.json", "--set", "samples=5", "--threads", "1"])
            .Ends(0);

        // One letter for each call in a simulation's folder.
        (string Pattern, string Letter)[] letters =
        [
            (@"fsync\(.*\.tmp>", "F"),
            (@"rename.*\.h5""", "R"),
            (@"fsync\(.*/samples/\w+>", "D"),
            (@"unlink.*\.h5""", "U"),
        ];
        var calls = File.ReadLines(bench.PathOf("calls"))
            .Where(line => line.Contains("/samples/") && !line.Contains("about.txt"));
        var order = string.Concat(
            calls.SelectMany(line => letters.Where(call => Regex.IsMatch(line, call.Pattern)), (_, call) => call.Letter)
        );

        // Flush the file, rename it, flush its directory, and only then unlink the older one.
        Assert.That(order, Does.Contain("U"));
        Assert.That(Regex.Replace(order, "FRDU*", ""), Does.Not.Match("[RU]"), order);
    }

    [Test]
    public void Without_file_locks_a_run_says_so_and_can_still_be_seen_stopped_and_resumed()
    {
        // With this, .NET takes no locks, just as where the file system refuses them.
        using var bench = new Workbench { Variables = { ["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1" } };
        bench.Write("small.json", Workbench.Small);
        string[] endless = ["run", "small.json", "--set", "samples=1000000", "--threads", "1"];
        var killed = bench.Start(endless);
        Workbench.Await(() => bench.Files(".cfield/samples", "*.lease").Length > 0, "there is a lease");
        killed.Signal("KILL");
        Assert.That(killed.Ends(137), Does.Contain("has no file locks"));
        Assert.That(bench.Run("status"), Does.Contain("interrupted"));

        var run = bench.Start(endless);
        Workbench.Await(() => bench.Files(".cfield/samples", "start*").Length > 0, "it has warmed up");
        Assert.That(bench.Run("cancel"), Does.Contain("cancelled"));
        Assert.That(run.Ends(130), Does.Not.Contain("waiting for another run"));
        Assert.That(bench.Files(".cfield", "*.lease"), Is.Empty);
    }
}
