using System.Diagnostics;
using Spectre.Console;

namespace CField.Cli.Terminal;

/// <summary>Shows a run's progress: bars on a terminal, and plain lines on a pipe.</summary>
internal static class ProgressDisplay
{
    private const int MostBars = 12;

    /// <summary>Sends warnings and notices to standard error, and the rest to standard output.</summary>
    public static RunLog Log { get; } =
        new(line => (line.Level >= LogLevel.Notice ? Console.Error : Console.Out).WriteLine(line));

    public static string Describe(RunProgress progress) =>
        $"{Unfinished(progress.Fraction) * 100:0}% done, {Outlook(progress)}";

    public static string Outlook(RunProgress progress) =>
        progress.Stalled() is { } work
            ? $"no progress for {Readable.Duration(work.StalledSeconds)} in {work.Title}"
            : $"about {Readable.Duration(progress.SecondsLeft)} left";

    /// <summary>A share that does not round to 100%, for work that still runs.</summary>
    public static double Unfinished(double fraction) => Math.Min(fraction, 0.99);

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
                Lines = Log,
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
                        Lines = new(line => AnsiConsole.WriteLine(line.ToString())),
                        Progress = progress =>
                        {
                            (whole.Value, whole.Description) = (
                                Unfinished(progress.Fraction),
                                $"[bold]{Markup.Escape(Outlook(progress))}[/]"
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
                                bar.Value = active.TryGetValue(title, out var fraction) ? Unfinished(fraction) : 1;
                                _ = bar.IsFinished && bars.Remove(title);
                            }
                        },
                    }
                );
            });
}
