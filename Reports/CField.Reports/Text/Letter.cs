using System.Text;
using System.Text.RegularExpressions;

namespace CField.Reports;

/// <summary>Where a letter sits.</summary>
internal enum Script
{
    Baseline,
    Below,
    Above,
}

/// <summary>How a letter is set.</summary>
internal readonly record struct LetterStyle(Script Script = Script.Baseline, bool Bold = false, bool Italic = false)
{
    /// <summary>Its size, relative to the text's.</summary>
    public float Scale => Script == Script.Baseline ? 1 : 0.72f;

    /// <summary>How far it lies below the baseline, in ems.</summary>
    public float Drop =>
        Script switch
        {
            Script.Below => 0.23f,
            Script.Above => -0.44f,
            _ => 0,
        };
}

/// <summary>One character of text, ready to draw.</summary>
/// <param name="Character">A character that the font has, or a line feed.</param>
/// <param name="Style">How it is set.</param>
/// <param name="Advance">Its width, in ems of the text.</param>
internal readonly partial record struct Letter(Rune Character, LetterStyle Style, float Advance)
{
    /// <summary>The letters of a text, exactly as written.</summary>
    public static IEnumerable<Letter> Plain(string text, LetterStyle style)
    {
        foreach (var character in text.ReplaceLineEndings("\n").EnumerateRunes())
        {
            var (shown, advance) = character.Value == '\n' ? (character, 0) : Fonts.Glyph(character, style.Bold);
            yield return new(shown, style, advance * style.Scale);
        }
    }

    /// <summary>The letters of figure text, with scripts, and with variables in italics.</summary>
    public static IEnumerable<Letter> Marked(string text) => Runs(text).SelectMany(run => Plain(run.Text, run.Style));

    /// <summary>Figure text in stretches of one style.</summary>
    public static IEnumerable<(string Text, LetterStyle Style)> Runs(string text)
    {
        var done = 0;
        foreach (Match match in ScriptOrVariable().Matches(text))
        {
            var script = match.Groups["script"];
            yield return (Markup.Unescape(text[done..match.Index]), default);
            yield return script.Success
                ? (script.Value, new(match.Value[0] == '_' ? Script.Below : Script.Above))
                : (match.Value, new(Italic: true));
            done = match.Index + match.Length;
        }

        yield return (Markup.Unescape(text[done..]), default);
    }

    [GeneratedRegex(
        """
            [_^] \{ (?<script>[^{}\u2060]*) \}
            | (?!μ[msK]) (?<!\p{IsGreek}) [α-ω] (?!\p{IsGreek})   # a Greek letter, unless in a unit or a word
            # not a word, a unit or a panel's letter:
            | (?! [aAI]\ \p{L} | (?<=\d\ )[smKu] | (?<=/)[sm] | (?<=(^|[\s–])\().\) )
              (?<![\w'’“.\\\{-[α-ω]] | [-μ]) [A-Za-z] (?![\w-[α-ω_]] | _[^{] | - | \.\w)
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex ScriptOrVariable();
}
