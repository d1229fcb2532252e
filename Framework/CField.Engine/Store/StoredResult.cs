using System.Text.Json.Serialization;

namespace CField.Engine.Store;

/// <summary>
/// A step's result as it is stored, with the hashes of the plugins that made it and the seconds that it took.
/// </summary>
internal sealed record StoredResult(
    Dictionary<string, string> Plugins,
    double Seconds,
    IList<Quantity> Values,
    IList<Table> Tables,
    IList<Picture> Pictures,
    IList<string> Warnings,
    IList<string> Notes,
    IDictionary<string, byte[]> Files,
    Gas? Gas,
    int? SampleCount,
    Figure? Figure,
    string? LeftOut
)
{
    /// <summary>Whether the gas had <see cref="Gas.Terms"/>, which are code and must be asked for again.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasTerms { get; init; }

    /// <summary>Null if there are none, and in files of release 1.1.0 or earlier.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<string>? Omissions { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IList<IReadOnlyDictionary<string, string>>? WantedPoints { get; init; }

    [JsonIgnore]
    public StepResult Result => field ??= Restore();

    public static StoredResult Of(StepResult result, IEnumerable<PluginInfo> plugins, double seconds) =>
        new(
            plugins.DistinctBy(plugin => plugin.Name).ToDictionary(plugin => plugin.Name, plugin => plugin.Origin.Hash),
            seconds,
            result.Values,
            result.Tables,
            result.Pictures,
            result.Warnings,
            result.Notes,
            result.Files,
            result.Gas,
            result.SampleCount,
            result.Figure,
            result.LeftOut
        )
        {
            HasTerms = result.Gas is { Terms.Count: > 0 },
            Omissions = result.Omissions.Count > 0 ? result.Omissions : null,
            WantedPoints = result.WantedPoints.Count > 0 ? result.WantedPoints : null,
        };

    private static void Copy<T>(IEnumerable<T> from, ICollection<T> to)
    {
        foreach (var item in from)
        {
            to.Add(item);
        }
    }

    private StepResult Restore()
    {
        var result = new StepResult
        {
            Gas = Gas,
            SampleCount = SampleCount,
            Figure = Figure,
            LeftOut = LeftOut,
        };
        Copy(Values, result.Values);
        Copy(Tables, result.Tables);
        Copy(Pictures, result.Pictures);
        Copy(Warnings, result.Warnings);
        Copy(Notes, result.Notes);
        Copy(Omissions ?? [], result.Omissions);
        Copy(WantedPoints ?? [], result.WantedPoints);
        Copy(Files, result.Files);
        return result;
    }
}
