using System.Globalization;

namespace CField.Engine;

/// <summary>Times, sizes and counts as a person would say them.</summary>
internal static class Readable
{
    public static string Duration(double seconds) =>
        seconds switch
        {
            < 10 => Format($"{seconds:0.#} s"),
            < 120 => Format($"{seconds:0} s"),
            < 7200 => Format($"{seconds / 60:0.#} min"),
            _ => Format($"{seconds / 3600:0.#} h"),
        };

    public static string Bytes(double bytes) =>
        bytes switch
        {
            < 1e6 => Format($"{bytes / 1e3:0} kB"),
            < 1e9 => Format($"{bytes / 1e6:0.#} MB"),
            _ => Format($"{bytes / 1e9:0.##} GB"),
        };

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static string Format(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
