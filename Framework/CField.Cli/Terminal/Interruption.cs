using System.Runtime.InteropServices;

namespace CField.Cli.Terminal;

/// <summary>
/// The first Ctrl-C, SIGTERM or hang-up asks the run to checkpoint and stop. A second Ctrl-C, or a task that does not
/// stop, ends the process.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private static volatile Interruption? current;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption()
    {
        registrations = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP], signal =>
            PosixSignalRegistration.Create(signal, OnSignal)
        );
        current = this;
    }

    public CancellationToken Token => source.Token;

    /// <summary>Lets a calling program stop the run through standard input, which works on every system.</summary>
    public static void WatchInput() => new Thread(AwaitInput) { IsBackground = true }.Start();

    // The token source is left to the collector, since the watcher may still reach it.
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private static void AwaitInput()
    {
        _ = Console.OpenStandardInput().ReadByte();
        if (current is { } running)
        {
            running.Stop(Patience);
        }
        else
        {
            // The run has not begun, so there is nothing to save.
            Environment.Exit(ExitCodes.Interrupted);
        }
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        Stop(source.IsCancellationRequested && context.Signal == PosixSignal.SIGINT ? TimeSpan.Zero : Patience);
    }

    private void Stop(TimeSpan wait)
    {
        source.Cancel();
        _ = Task.Delay(wait).ContinueWith(_ => Environment.Exit(ExitCodes.Interrupted), TaskScheduler.Default);
    }
}
