using System.Runtime.InteropServices;

namespace CField.Cli.Terminal;

/// <summary>
/// The first Ctrl-C, SIGTERM or hang-up asks the run to checkpoint and stop. A second Ctrl-C, or a task that does not stop, ends the
/// process.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption() =>
        registrations = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP], signal =>
            PosixSignalRegistration.Create(signal, OnSignal)
        );

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        var wait = source.IsCancellationRequested && context.Signal == PosixSignal.SIGINT ? TimeSpan.Zero : Patience;
        source.Cancel();
        _ = Task.Delay(wait).ContinueWith(_ => Environment.Exit(ExitCodes.Interrupted), TaskScheduler.Default);
    }
}
