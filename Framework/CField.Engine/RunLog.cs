namespace CField.Engine;

internal enum LogLevel
{
    /// <summary>What a progress bar may stand in for, such as a finished task.</summary>
    Routine,
    Info,
    Notice,
    Warning,
}

/// <summary>Something that a run says on its way.</summary>
internal sealed record LogLine(LogLevel Level, string Text)
{
    public override string ToString() => Level < LogLevel.Notice ? Text : $"{OptionInfo.ChoiceName(Level)}: {Text}";
}

/// <summary>Where a run's lines go. Any thread may write.</summary>
internal sealed class RunLog(Action<LogLine> write)
{
    public static RunLog Silent { get; } = new(_ => { });

    public void Routine(string text) => write(new(LogLevel.Routine, text));

    public void Info(string text) => write(new(LogLevel.Info, text));

    public void Notice(string text) => write(new(LogLevel.Notice, text));

    public void Warning(string text) => write(new(LogLevel.Warning, text));
}
