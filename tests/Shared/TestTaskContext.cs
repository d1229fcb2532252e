namespace CField.Tests;

/// <summary>The host's services, for a plugin that a test builds by hand.</summary>
internal sealed record TestTaskContext(ulong Seed = 1, int Threads = 1) : ITaskContext
{
    public CancellationToken Cancellation => CancellationToken.None;

    public void Progress(double fraction) { }

    public void Log(string message) => TestContext.Out.WriteLine(message);
}
