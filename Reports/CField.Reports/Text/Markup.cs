namespace CField.Reports;

/// <summary>Helps to write figure text, in which _{…} and ^{…} are scripts.</summary>
internal static class Markup
{
    /// <summary>U+2060, which has no width and is never drawn.</summary>
    public const string Joiner = "\u2060";

    /// <summary>Keeps braces in a user's text from starting a script.</summary>
    public static string Escape(string text) => text.Replace("{", Joiner + "{", StringComparison.Ordinal);

    /// <summary>Undoes <see cref="Escape"/>.</summary>
    public static string Unescape(string text) => text.Replace(Joiner, "", StringComparison.Ordinal);

    /// <summary>Joins the parts that are not empty.</summary>
    public static string Join(string separator, params IEnumerable<string?> parts) =>
        string.Join(separator, parts.Where(part => !string.IsNullOrEmpty(part)));

    /// <summary>Joins sentences, ending each with a full stop if it lacks one.</summary>
    public static string Sentences(params IEnumerable<string?> parts) =>
        Join(
            " ",
            parts.Select(part => part?.Trim()).Select(part => part is [.., not ('.' or '?' or '!')] ? part + "." : part)
        );

    /// <summary>A list in prose: <c>a, b and c</c>.</summary>
    public static string Prose(IEnumerable<string> items) =>
        items.Distinct().ToArray() is [_, .., var last] all
            ? $"{string.Join(", ", all[..^1])} and {last}"
            : items.FirstOrDefault() ?? "";

    /// <summary>The letter of a panel, counting from 0: (a) to (z), then (aa).</summary>
    public static string PanelLetter(int index) => $"({new string((char)('a' + index % 26), index / 26 + 1)})";
}
