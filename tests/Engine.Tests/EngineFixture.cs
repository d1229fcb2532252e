using System.Collections.Concurrent;
using CField.Engine.Catalog;
using CField.Tests;

namespace CField.Engine.Tests;

/// <summary>Runs workflows of toy plugins in a scratch folder.</summary>
internal abstract class EngineFixture
{
    protected const string Sweep = """
        {
          "parameters": { "samples": 250 },
          "sweep": { "temperature": ["100 nK", "200 nK"] },
          "steps": {
            "gas": { "use": "walk", "temperature": "$temperature", "samples": "$samples" },
            "measure": { "use": "amplitude", "of": "gas" },
            "fit": { "use": "slope", "of": "measure" },
            "figure": { "use": "list", "of": "fit", "over": "temperature" },
            "report": { "use": "text-report" }
          }
        }
        """;

    protected Scratch Folder { get; private set; }

    protected HostSettings Settings { get; set; }

    protected ConcurrentQueue<string> Lines { get; } = [];

    /// <summary>The hash of the toy plugins' assembly, as the engine is told it.</summary>
    protected string CodeHash { get; set; }

    [SetUp]
    public void Start()
    {
        Folder = new();
        Settings = new()
        {
            Cache = Folder.PathOf("cache"),
            Home = Folder.Root,
            Threads = 1,
        };
        (CodeHash, Spy.OnCall) = ("first", null);
    }

    [TearDown]
    public void End() => Folder.Dispose();

    protected Study Load(string json, params string[] sets) =>
        Load(new RunRequest(Folder.Write("study.json", json)) { Set = sets });

    protected Study Load(RunRequest request) =>
        Study.Load(request with { Output = request.Output ?? Folder.PathOf("out") }, Settings, _ =>
        {
            var catalog = new PluginCatalog();
            catalog.Add(typeof(Walk).Assembly.GetTypes(), new("toys.dll", CodeHash, IsBuiltIn: true));
            return catalog;
        });

    protected RunResult Run(string json, params string[] sets) => Run(Load(json, sets));

    protected RunResult Run(Study study, CancellationToken cancellation = default)
    {
        Spy.Calls.Clear();
        Lines.Clear();
        return WorkflowRunner.Run(study, new("") { Log = Lines.Enqueue }, cancellation);
    }

    /// <summary>The summary that a run from an empty store gives.</summary>
    protected string FreshSummary(string json, params string[] sets)
    {
        var usual = Settings;
        Settings = new()
        {
            Cache = Folder.PathOf(Guid.NewGuid().ToString("N")),
            Home = Folder.Root,
            Threads = 1,
        };
        Run(Load(new RunRequest(Folder.Write("study.json", json)) { Set = sets, Output = Folder.PathOf("fresh") }));
        Settings = usual;
        return Folder.Read("fresh/summary.csv");
    }

    protected string Refusal(string json, params string[] sets) =>
        Assert.Throws<InputException>(() => Load(json, sets)).Message;

    protected static int Calls(string what) => Spy.Calls.GetValueOrDefault(what);
}
