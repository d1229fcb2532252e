using System.Collections.Concurrent;

namespace CField.Engine.Catalog;

/// <summary>
/// The services with which plugins are built. Disposing of it disposes of them, nested ones included.
/// </summary>
internal abstract class PluginOwner : ITaskContext, IDisposable
{
    // A plugin is built after those that it takes, and so is disposed of before them.
    private readonly ConcurrentStack<IDisposable> built = [];

    public abstract ulong Seed { get; }

    public abstract int Threads { get; }

    public abstract CancellationToken Cancellation { get; }

    public abstract void Progress(double fraction);

    public abstract void Log(string message);

    public void Own(object plugin)
    {
        if (plugin is IDisposable disposable)
        {
            built.Push(disposable);
        }
    }

    public void Dispose()
    {
        while (built.TryPop(out var plugin))
        {
            plugin.Dispose();
        }
    }
}

/// <summary>The services of a plugin that is built only to be checked or asked.</summary>
internal sealed class IdleContext(Action<string>? log = null) : PluginOwner
{
    public override ulong Seed => 0;

    public override int Threads => 1;

    public override CancellationToken Cancellation => CancellationToken.None;

    public override void Progress(double fraction) { }

    public override void Log(string message) => log?.Invoke(message);
}
