namespace CField.Engine;

/// <summary>Work that a second core can do while a command starts.</summary>
internal static class Background
{
    /// <summary>Starts the work, and gives a function that waits for its result or throws its error.</summary>
    public static Func<T> Start<T>(Func<T> work, CancellationToken stopWaiting = default)
    {
        var task = Task.Factory.StartNew(
            work,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return () => task.WaitAsync(stopWaiting).GetAwaiter().GetResult();
    }

    /// <summary>Sets up the hashes and the serializers of stored files, whose first use is slow.</summary>
    public static void PrepareStore() =>
        new Thread(() =>
        {
            _ = Hashes.OfText("");
            ResultFile.Prepare();
            Runs.RunFolder.Prepare();
        })
        {
            IsBackground = true,
        }.Start();
}
