namespace CField.Tests.Extension;

/// <summary>
/// Writes a new release's folder in tests/Data/releases, from the every-plugin.json and short.json that it holds:
/// <c>dotnet test tests/Extension.Tests --filter RecordRelease</c>.
/// </summary>
[Explicit]
[Category("Validation")]
internal sealed class RecordRelease
{
    private readonly string release = Product.File(
        $"tests/Data/releases/{typeof(PluginAttribute).Assembly.GetName().Version.ToString(3)}"
    );

    [Test]
    public void Write()
    {
        Assert.That(In("options.txt"), Does.Not.Exist, "A record is never made again.");

        CopyAll(Product.File("Workflows"), In("workflows"), file =>
            !file.EndsWith(".schema.json", StringComparison.Ordinal)
        );
        File.WriteAllLines(In("options.txt"), Product.BuiltIn.Plugins.Select(OptionLine));
        File.WriteAllLines(
            In("simulations.tsv"),
            Studies().SelectMany(name => ReleaseRecord.Simulations(release, name))
        );
        var tasks = ReleaseRecord.Tasks(release, "every-plugin.json", Product.BuiltIn);
        File.WriteAllLines(In("every-plugin.jsonl"), tasks.Select(task => ReleaseRecord.Of(task).ToJsonString()));

        using var here = new Scratch();
        var settings = new HostSettings { Home = Product.Home, Cache = here.PathOf("store") };
        var request = new RunRequest(In("short.json")) { Output = here.PathOf("out") };
        _ = WorkflowRunner.Run(request, settings);
        CopyAll(here.PathOf("store/samples"), In("samples"), file => Path.GetExtension(file) is ".h5" or ".txt");
        _ = WorkflowRunner.Run(request with { Set = ReleaseRecord.LongerRun }, settings);
        File.Copy(here.PathOf("out/tables/condensate.csv"), In("series.csv"));
    }

    private static string OptionLine(PluginInfo plugin) =>
        string.Join(' ', [plugin.Name, .. ReleaseRecord.KeyedOptions(plugin)]);

    private static void CopyAll(string from, string to, Func<string, bool> isWanted)
    {
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories).Where(isWanted))
        {
            var copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    // Those that need a user's files cannot be planned here.
    private IEnumerable<string> Studies() =>
        Directory
            .GetFiles(In("workflows"), "*.json")
            .Where(file => !File.ReadAllText(file).Contains("$input", StringComparison.Ordinal))
            .Select(Path.GetFileNameWithoutExtension)
            .Order(StringComparer.Ordinal);

    private string In(string name) => Path.Combine(release, name);
}
