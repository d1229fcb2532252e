using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using CField.Engine.Exchange;

namespace CField.Engine.Python;

/// <summary>One Python process, which answers one call at a time on its standard input and output.</summary>
internal sealed class PythonProcess : IDisposable
{
    private const int LinesKept = 25;
    private const int LeastSharedBytes = 16 << 10;

    // A call that is under way when the run is stopped may finish, so that a simulation reaches its checkpoint.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);
    private static readonly byte[] Greeting = Encoding.ASCII.GetBytes($"cfield-worker {Message.Version}");
    private static readonly ConcurrentDictionary<PythonProcess, bool> Alive = [];

    // Unless the user says otherwise. The pool has a process for each thread, so libraries should start no more.
    private static readonly (string Name, string Value)[] Defaults =
    [
        ("OMP_NUM_THREADS", "1"),
        ("OPENBLAS_NUM_THREADS", "1"),
        ("MKL_NUM_THREADS", "1"),
        ("PYTHONHASHSEED", "0"),
    ];

    private readonly Process process;
    private readonly BufferedStream replies;
    private readonly Thread listener;
    private readonly ConcurrentQueue<string> printed = [];
    private SharedMemory? shared;
    private bool hasGreeted;
    private bool canShare = true;

    static PythonProcess() =>
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Parallel.ForEach(Alive.Keys, worker => worker.Dispose());

    /// <exception cref="StepFailedException">The interpreter cannot be started.</exception>
    public PythonProcess(string interpreter, string home)
    {
        var script = Path.Combine(home, "python", "start_worker.py");
        var start = new ProcessStartInfo(interpreter, [script, $"{Environment.ProcessId}"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardErrorEncoding = Encoding.UTF8,
            Environment =
            {
                ["PYTHONIOENCODING"] = "utf-8",
                ["PYTHONUNBUFFERED"] = "1",
                ["MPLBACKEND"] = "agg",
            },
        };
        foreach (var (name, value) in Defaults)
        {
            _ = start.Environment.TryAdd(name, value);
        }

        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            var cause = new Win32Exception(error.NativeErrorCode).Message;
            throw new StepFailedException($"the Python interpreter '{interpreter}' cannot be started: {cause}.");
        }

        Alive[this] = true;
        replies = new(process.StandardOutput.BaseStream);
        listener = new(Listen) { IsBackground = true };
        listener.Start();
    }

    /// <summary>Receives each line that the user's code prints.</summary>
    public Action<string> Print { get; set; } = _ => { };

    /// <summary>Sends a request and waits for its reply. On the way, the worker may ask for what it needs.</summary>
    /// <exception cref="StepFailedException">The process has died.</exception>
    public Message Call(Message request, Func<Message, Message> answer, CancellationToken cancellation)
    {
        using var overdue = new CancellationTokenSource();
        using var killing = overdue.Token.Register(Kill);
        using var stopping = cancellation.Register(() => overdue.CancelAfter(Grace));
        printed.Clear();
        var reply = Ask(request);
        while (reply?.Kind == "need")
        {
            reply = Ask(answer(reply));
        }

        if (reply is null || overdue.IsCancellationRequested)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return reply ?? throw new StepFailedException(CauseOfDeath());
    }

    public void Dispose()
    {
        if (!Alive.TryRemove(this, out _))
        {
            return;
        }

        try
        {
            // An idle worker ends by itself once its input closes.
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It is dead already.
        }

        if (!process.WaitForExit(TimeSpan.FromMilliseconds(500)))
        {
            Kill();
        }

        _ = listener.Join(TimeSpan.FromMilliseconds(200));
        process.Dispose();
        shared?.Dispose();
    }

    private Message? Ask(Message message)
    {
        try
        {
            // Before its greeting, a wrapper script or a site's start-up code may have printed something.
            while (!hasGreeted && Message.ReadLine(replies) is { } line)
            {
                hasGreeted = line.AsSpan().EndsWith(Greeting);
            }

            message.Write(process.StandardInput.BaseStream, RoomFor(message.ArrayBytes));
            return Message.Read(replies);
        }
        catch (Exception error) when (error is IOException or JsonException or ObjectDisposedException)
        {
            return null;
        }
    }

    /// <summary>Memory that the worker has mapped; null if the pipe has to do.</summary>
    private SharedMemory? RoomFor(long bytes)
    {
        if (bytes < LeastSharedBytes || !canShare)
        {
            return null;
        }

        if (shared is null || shared.Capacity < bytes)
        {
            shared?.Dispose();
            shared = SharedMemory.TryCreate(bytes);

            // A worker in a container may find nothing at that path, or something else. The token tells.
            var token = Guid.NewGuid().ToByteArray();
            shared?.Write(0, token);
            var offer = new Message("share") { ["path"] = shared?.Path, ["token"] = Convert.ToHexString(token) };
            canShare = shared is not null && Ask(offer)?.Kind == "done";
        }

        return canShare ? shared : null;
    }

    private void Listen()
    {
        using var errors = process.StandardError;
        while (errors.ReadLine() is { } line)
        {
            printed.Enqueue(line);
            _ = printed.Count > LinesKept && printed.TryDequeue(out _);
            Print(line);
        }
    }

    private void Kill()
    {
        try
        {
            process.Kill(entireProcessTree: true);
            _ = process.WaitForExit(Grace);
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception or AggregateException)
        {
            // It has ended in the meantime.
        }
    }

    private string CauseOfDeath()
    {
        var ending =
            !process.WaitForExit(Grace) ? "stopped answering"
            : process.ExitCode == 128 + 9 ? "was killed, perhaps for lack of memory"
            : $"ended with exit code {process.ExitCode}";
        _ = listener.Join(Grace);
        var lastWords = string.Concat(printed.Where(line => line.Length > 0).Select(line => "\n" + line));
        return $"Python ({process.StartInfo.FileName}) {ending}.{lastWords}";
    }
}
