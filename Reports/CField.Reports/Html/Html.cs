using System.Net;

namespace CField.Reports;

/// <summary>The only ways in which text and files enter the web page.</summary>
internal static class Html
{
    /// <summary>Text exactly as written, safe between tags and within quoted attributes.</summary>
    public static string Text(string text) => WebUtility.HtmlEncode(text);

    /// <summary>Figure text, with its scripts and italics.</summary>
    public static string Marked(string text) =>
        string.Concat(
            Letter
                .Runs(text)
                .Select(run =>
                    run.Style switch
                    {
                        { Script: Script.Below } => $"<sub>{Text(run.Text)}</sub>",
                        { Script: Script.Above } => $"<sup>{Text(run.Text)}</sup>",
                        { Italic: true } => $"<i>{Text(run.Text)}</i>",
                        _ => Text(run.Text),
                    }
                )
        );

    /// <summary>An address that holds a file's content.</summary>
    public static string Data(string type, ReadOnlySpan<byte> content) =>
        $"data:{type};base64,{Convert.ToBase64String(content)}";
}
