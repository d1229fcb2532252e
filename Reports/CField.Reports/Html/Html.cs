using System.Net;

namespace CField.Reports;

/// <summary>The only ways in which text enters the web page.</summary>
internal static class Html
{
    /// <summary>Text exactly as written, safe between tags and within quoted attributes.</summary>
    public static string Text(string text) => WebUtility.HtmlEncode(text.Replace(Attachments.Mark, '\uFFFD'));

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
}
