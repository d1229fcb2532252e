using System.Globalization;
using System.Text;
using Microsoft.Extensions.Configuration;

namespace CField.Engine;

/// <summary>How this machine runs workflows, as opposed to what they compute.</summary>
public sealed record HostSettings
{
    private const string FileName = "cfield.json";

    private static readonly string[] Keys =
    [
        "cache",
        "plugins",
        "threads",
        "executor",
        "keep",
        "sampleMemoryMB",
        "checkpointSeconds",
        "fileDelaySeconds",
        "home",
        "python",
    ];

    /// <summary>
    /// The folder of the installed tool, which holds the built-in plugins and the shipped workflows. It is found on the
    /// PATH.
    /// </summary>
    public string Home { get; init; } = ToolFolder.Default;

    /// <summary>The store of samples and results.</summary>
    public string Cache
    {
        get;
        init => field = Path.GetFullPath(value);
    } = Path.GetFullPath(".cfield");

    /// <summary>More plugins: .py or .cs files, assemblies, projects, or folders of them.</summary>
    public IReadOnlyList<string> Plugins { get; init; } = [];

    /// <summary>The number of threads to use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The longest time between checkpoints.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(30);

    internal const string LocalExecutor = "local";
    internal const int MostThreads = 4096;

    internal string Executor { get; init; } = LocalExecutor;

    /// <summary>What every simulation stores; null leaves it to each step.</summary>
    internal Keep? Keep { get; init; }

    /// <summary>The bytes of memory for samples that are not stored, while they wait to be measured.</summary>
    internal long SampleMemory { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    /// <summary>How long a job waits for a file that another machine has written.</summary>
    internal TimeSpan FileDelay { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>The interpreter of Python plugins, as a path or a command; null to look for one.</summary>
    internal string? Python { get; init; }

    internal IConfiguration? Configuration { get; init; }

    /// <summary>The names of the sections, each of which should be an executor's.</summary>
    internal IEnumerable<string> Sections =>
        Configuration
            ?.GetChildren()
            .Where(child => child.GetChildren().Any())
            .Select(child => child.Key)
            .Except(Keys, StringComparer.OrdinalIgnoreCase)
        ?? [];

    internal string BuiltInPluginFolder => Path.Combine(Home, "plugins");

    internal string LibraryFolder => Path.Combine(Home, "lib");

    internal string WorkflowFolder => Path.Combine(Home, "workflows");

    /// <summary>
    /// Reads <c>cfield.json</c> in the user's configuration folder, then that in the current folder, then
    /// <c>CFIELD_*</c> variables.
    /// </summary>
    /// <exception cref="InputException">A setting is misspelt or out of range.</exception>
    public static HostSettings Load()
    {
        var builder = new ConfigurationBuilder();
        var personal = Environment.GetFolderPath(
            Environment.SpecialFolder.ApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        foreach (var path in new[] { Path.Combine(personal, "cfield", FileName), FileName }.Where(File.Exists))
        {
            _ = builder.AddJsonStream(
                new MemoryStream(Encoding.UTF8.GetBytes(ReadChecked(path).ToJson()!.ToJsonString()))
            );
        }

        IConfiguration configuration;
        try
        {
            configuration = builder.AddEnvironmentVariables("CFIELD_").Build();
        }
        catch (FormatException error)
        {
            throw Problems.Of(new(FileName), error.Message);
        }

        var defaults = new HostSettings();
        var plugins = configuration.GetSection("plugins");
        return new()
        {
            Configuration = configuration,
            Home = configuration["home"] is { Length: > 0 } home ? Path.GetFullPath(home) : defaults.Home,
            Cache = configuration["cache"] is { Length: > 0 } cache ? cache : defaults.Cache,
            Python = configuration["python"] is { Length: > 0 } python ? python : null,
            Executor = configuration["executor"] is { Length: > 0 } executor ? executor : LocalExecutor,
            Plugins =
            [
                .. plugins.GetChildren().Select(child => child.Value!),
                .. plugins.Value?.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries) ?? [],
            ],
            Keep = ReadKeep(configuration["keep"], $"the setting 'keep' ({FileName}, or CFIELD_KEEP)"),
            SampleMemory = (long)(1e6 * Number(configuration, "sampleMemoryMB", 0, 1e9, defaults.SampleMemory / 1e6)),
            Threads = (int)Number(configuration, "threads", 1, MostThreads, defaults.Threads),
            CheckpointInterval = TimeSpan.FromSeconds(
                Number(configuration, "checkpointSeconds", 0, 86400, defaults.CheckpointInterval.TotalSeconds)
            ),
            FileDelay = TimeSpan.FromSeconds(
                Number(configuration, "fileDelaySeconds", 0, 86400, defaults.FileDelay.TotalSeconds)
            ),
        };
    }

    /// <exception cref="InputException">The text is neither choice.</exception>
    internal static Keep? ReadKeep(string? text, string source) =>
        text?.ToUpperInvariant() switch
        {
            null or "" => null,
            "SAMPLES" => Store.Keep.Samples,
            "CHECKPOINTS" => Store.Keep.Checkpoints,
            _ => throw new InputException($"{source} must be samples or checkpoints, not '{text}'."),
        };

    /// <summary>An executor's section, as the options of the plugin of that name.</summary>
    internal Node OptionsOf(PluginInfo executor)
    {
        var place = new Place($"{FileName}, section '{executor.Name}'");
        Node Convert(IConfigurationSection section) =>
            section.GetChildren().ToList() is { Count: > 0 } items
                ? Node.List(place, items.Select(Convert))
                : new(
                    string.IsNullOrEmpty(section.Value) ? NodeKind.Null : NodeKind.String,
                    place,
                    section.Value ?? ""
                );
        string Spelt(string key) =>
            executor.Options.FirstOrDefault(option => option.Name.Equals(key, StringComparison.OrdinalIgnoreCase))?.Name
            ?? key;
        return Node.Object(
            place,
            Configuration
                ?.GetSection(executor.Name)
                .GetChildren()
                .Select(child => KeyValuePair.Create(Spelt(child.Key), Convert(child)))
                ?? []
        );
    }

    // The configuration library would pass over a misspelt key, and knows neither lines nor a file's folder.
    private static Node ReadChecked(string path)
    {
        var root = JsonReader.ReadFile(path);
        var problems = new Problems();
        if (root.Kind != NodeKind.Object)
        {
            problems.Add(root.Place, "the settings must be a JSON object.");
        }

        var sections = root
            .Members.Where(member => member.Value.Kind == NodeKind.Object && !Keys.Contains(member.Key))
            .Select(member => member.Key)
            .ToList();
        var plain = root.Without(sections);
        problems.RequireKnownKeys(plain, FileName, Keys);
        var given = plain.Members.Where(member => Keys.Contains(member.Key) && member.Value.Kind != NodeKind.Null);
        foreach (var (key, value) in given)
        {
            var hasSlash = value.Text.AsSpan().ContainsAny('/', '\\');
            var isPath = key is "cache" or "plugins" or "home" || (key == "python" && hasSlash);
            bool Fits(Node item) =>
                isPath ? item.Kind == NodeKind.String && item.FullPath() is not null : item.IsScalar;
            if (!(key == "plugins" ? value.OneOrMany : [value]).All(Fits))
            {
                problems.Add(
                    value.Place,
                    $"the setting '{key}' must be {(isPath ? "a path in quotes" : "one value")}, not {value}."
                );
            }
            else if (isPath)
            {
                root = root.With(key, value.MapScalars(name => new(NodeKind.String, name.Place, name.FullPath()!)));
            }
        }

        problems.ThrowIfAny();
        return root;
    }

    private static double Number(
        IConfiguration configuration,
        string key,
        double least,
        double most,
        double otherwise
    ) =>
        string.IsNullOrEmpty(configuration[key]) ? otherwise
        : double.TryParse(configuration[key], NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && value >= least
        && value <= most
            ? value
        : throw new InputException(
            $"the setting '{key}' ({FileName}, or CFIELD_{key.ToUpperInvariant()}) must be a number from "
                + $"{least} to {most}, "
                + $"not '{configuration[key]}'."
        );
}
