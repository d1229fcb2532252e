using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using CField.Engine.Exchange;

namespace CField.Engine.Python;

/// <summary>
/// The processes that have loaded one Python file. A call has one to itself, so a crash fails that call alone.
/// </summary>
internal sealed class WorkerPool
{
    private const int MostLinesShown = 20;

    private static readonly ConcurrentDictionary<string, WorkerPool> Newest = [];

    private readonly ConcurrentStack<Worker> idle = [];
    private readonly ConcurrentDictionary<string, int> linesPrinted = [];
    private readonly string interpreter;
    private readonly HostSettings settings;

    private WorkerPool(string path, string interpreter, HostSettings settings) =>
        (Path, this.interpreter, this.settings) = (path, interpreter, settings);

    public string Path { get; }

    /// <summary>Loads the file in a first process, and gives what its functions declare.</summary>
    /// <exception cref="InputException">There is no usable interpreter, or the file raises an exception.</exception>
    public static (WorkerPool Pool, JsonArray Plugins) Open(string path, HostSettings settings)
    {
        string? firstFailure = null;
        foreach (var interpreter in Interpreters.Candidates(settings))
        {
            var pool = new WorkerPool(path, interpreter, settings);
            try
            {
                var worker = pool.Start(CancellationToken.None);
                pool.idle.Push(worker);
                pool.ReplaceEarlier();
                return (pool, worker.Plugins);
            }
            catch (StepFailedException unusable)
            {
                firstFailure ??= unusable.Message;
            }
        }

        firstFailure ??= "it needs Python 3.10 or later with NumPy, and there is no python3 or python on the PATH.";
        throw new InputException($"{firstFailure}\n{Interpreters.HowToChoose}");
    }

    /// <summary>Has a worker call a function, whose <paramref name="key"/> must still be the planned one.</summary>
    public Message Call(string name, string key, Message request, Func<Message, Message> answer, ITaskContext context)
    {
        var worker = idle.TryPop(out var known) ? known : Restart(context.Cancellation);
        try
        {
            if (!worker.Plugins.Any(plugin => (string?)plugin!["name"] == name && (string?)plugin["key"] == key))
            {
                throw new StepFailedException(
                    $"'{name}' in {Path} is not what it was when the run began. Either it or a file that it reads was "
                        + "edited, and the same command carries on; or it uses a value that differs at each import, "
                        + "such as the time or an unseeded random generator."
                );
            }

            worker.Process.Print = line => Show(name, line, context);
            var reply = worker.Process.Call(request, answer, context.Cancellation);
            idle.Push(worker);
            return reply;
        }
        catch
        {
            worker.Process.Dispose();
            throw;
        }
    }

    // Left as bad input, a file that is being edited would end the whole run.
    private Worker Restart(CancellationToken cancellation)
    {
        try
        {
            return Start(cancellation);
        }
        catch (InputException error)
        {
            throw new StepFailedException($"{Path} no longer loads: {error.Message}");
        }
    }

    private Worker Start(CancellationToken cancellation)
    {
        var load = new Message("load") { ["path"] = Path, ["store"] = System.IO.Path.GetFullPath(settings.Cache) };
        var process = new PythonProcess(interpreter, settings.Home);
        try
        {
            var reply = process.Call(load, need => need, cancellation);
            return reply.Kind == "done"
                ? new(process, reply["plugins"]!.AsArray())
                : throw new InputException(reply.Text("text"));
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    // A program that runs many workflows loads the file again for each.
    private void ReplaceEarlier()
    {
        while (Newest.GetValueOrDefault(Path) is { } earlier && earlier.idle.TryPop(out var worker))
        {
            worker.Process.Dispose();
        }

        Newest[Path] = this;
    }

    private void Show(string name, string line, ITaskContext context)
    {
        var count = linesPrinted.AddOrUpdate(name, 1, (_, before) => Math.Min(before, MostLinesShown + 1) + 1);
        if (count <= MostLinesShown + 1)
        {
            context.Log(count <= MostLinesShown ? line : $"'{name}' prints more, which is not shown.");
        }
    }

    private sealed record Worker(PythonProcess Process, JsonArray Plugins);
}
