using System.Text.Json;
using System.Text.Json.Serialization;

namespace CField.Testing;

/// <summary>
/// What all fixtures share. Inherit from the fixture for the plugin's kind, and its tests run beside your own.
/// </summary>
/// <typeparam name="T">The plugin's contract.</typeparam>
public abstract class PluginFixture<T>
{
    /// <summary>The host's services, for a constructor that takes them.</summary>
    protected ITaskContext Context { get; } = new QuietContext();

    /// <summary>Builds a new instance of the plugin.</summary>
    protected abstract T Create();
}

/// <summary>Writes down every public number of an object, so that two can be compared bit for bit.</summary>
internal static class Snapshot
{
    private static readonly JsonSerializerOptions Options = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static string Of(params object?[] values) => JsonSerializer.Serialize(values, Options);
}

internal sealed class QuietContext : ITaskContext
{
    public ulong Seed => 1;

    public int Threads => 1;

    public CancellationToken Cancellation => CancellationToken.None;

    public void Progress(double fraction) { }

    public void Log(string message) => TestContext.Out.WriteLine(message);
}
