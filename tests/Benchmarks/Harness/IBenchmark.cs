namespace CField.Benchmarks;

/// <summary>A few rows of the table. Every class that implements this is found and run.</summary>
internal interface IBenchmark
{
    /// <summary>What selects it on the command line.</summary>
    string Name { get; }

    IEnumerable<Row> Run();
}

/// <summary>One comparison, as a line of a Markdown table.</summary>
internal sealed record Row(string What, string Ours, string Against, string Ratio)
{
    /// <summary>Two times in seconds, and how many times faster ours is.</summary>
    public static Row Speedup(string what, double ours, string against, double theirs) =>
        new(what, Time(ours), $"{against}: {Time(theirs)}", $"{theirs / ours:G3}×");

    /// <summary>Two times in seconds, and how much more the first is.</summary>
    public static Row Surcharge(string what, double with, string against, double without) =>
        new(what, Time(with), $"{against}: {Time(without)}", $"{with / without - 1:+0%;−0%}");

    public static string Time(double seconds) =>
        seconds switch
        {
            < 0.9995e-3 => $"{seconds * 1e6:G3} µs",
            < 0.9995 => $"{seconds * 1e3:G3} ms",
            < 100 => $"{seconds:G3} s",
            _ => $"{seconds:F0} s",
        };

    public override string ToString() => $"| {What} | {Ours} | {Against} | {Ratio} |";
}

/// <summary>The program to compare with is missing, or failed.</summary>
internal sealed class PeerException(string message) : Exception(message);
