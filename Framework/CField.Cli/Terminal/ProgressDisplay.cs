using System.Diagnostics;
using Spectre.Console;

namespace CField.Cli.Terminal;

/// <summary>Shows a run's progress: bars on a terminal, and plain lines on a pipe.</summary>
internal static class ProgressDisplay
{
    private const int MostBars = 12;

    public static string Describe(RunProgress progress) =>
        $"{progress.Fraction * 100:0}% done, about {Readable.Duration(progress.SecondsLeft)} left";

    /// <summary>Sends warnings and notices to standard error, and the rest to standard output.</summary>
    public static void Print(string line) =>
        (
            line.StartsWith("warning:", StringComparison.Ordinal)
            || line.StartsWith("notice:", StringComparison.Ordinal)
                ? Console.Error
                : Console.Out
        ).WriteLine(line);

    /// <summary>Calls <paramref name="run"/> with a request that reports here.</summary>
    public static T Show<T>(bool hasWork, RunRequest request, Func<RunRequest, T> run) =>
        !hasWork || Console.IsOutputRedirected || !AnsiConsole.Profile.Capabilities.Interactive
            ? ShowLines(request, run)
            : ShowBars(request, run);

    private static T ShowLines<T>(RunRequest request, Func<RunRequest, T> run)
    {
        var clock = Stopwatch.StartNew();
        var next = 5.0;
        return run(
            request with
            {
                Log = Print,
                Progress = progress =>
                {
                    if (clock.Elapsed.TotalSeconds >= next)
                    {
                        next = clock.Elapsed.TotalSeconds + Math.Clamp(clock.Elapsed.TotalSeconds / 5, 10, 300);
                        Console.WriteLine(Describe(progress));
                    }
                },
            }
        );
    }

    private static T ShowBars<T>(RunRequest request, Func<RunRequest, T> run) =>
        AnsiConsole
            .Progress()
            .AutoClear(true)
            .HideCompleted(true)
            .Columns(
                new ProgressBarColumn { Width = 24 },
                new PercentageColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left }
            )
            .Start(context =>
            {
                var whole = context.AddTask("starting", maxValue: 1);
                var bars = new Dictionary<string, ProgressTask>();
                return run(
                    request with
                    {
                        Log = AnsiConsole.WriteLine,
                        Progress = progress =>
                        {
                            (whole.Value, whole.Description) = (
                                Math.Min(progress.Fraction, 0.999),
                                $"[bold]about {Readable.Duration(progress.SecondsLeft)} left[/]"
                            );
                            var active = progress
                                .Active.DistinctBy(work => work.Title)
                                .Take(MostBars)
                                .ToDictionary(work => work.Title, work => work.Fraction);
                            foreach (var title in bars.Keys.Union(active.Keys).ToList())
                            {
                                var bar = bars.TryGetValue(title, out var known)
                                    ? known
                                    : bars[title] = context.AddTask(Markup.Escape(title), maxValue: 1);
                                bar.Value = active.TryGetValue(title, out var fraction) ? Math.Min(fraction, 0.999) : 1;
                                _ = bar.IsFinished && bars.Remove(title);
                            }
                        },
                    }
                );
            });
}
