using System.Collections.Concurrent;
using System.Text;
using SkiaSharp;

namespace CField.Reports;

/// <summary>The embedded typefaces. All threads share them, so a PDF holds each once.</summary>
internal static class Fonts
{
    private const float MeasuringSize = 256;

    private static readonly SKTypeface Regular = Load("DejaVuSans.ttf");
    private static readonly SKTypeface Bold = Load("DejaVuSans-Bold.ttf");
    private static readonly ConcurrentDictionary<(Rune Character, bool Bold), (Rune Shown, float Advance)> Glyphs =
        new();

    /// <summary>A new font, unhinted so that text has the same width at every resolution.</summary>
    public static SKFont Create(float size, bool bold) =>
        new(bold ? Bold : Regular, size)
        {
            Hinting = SKFontHinting.None,
            LinearMetrics = true,
            Subpixel = true,
            BaselineSnap = false,
        };

    /// <summary>The character to draw, which is � if the font lacks this one, and its width in ems.</summary>
    public static (Rune Shown, float Advance) Glyph(Rune character, bool bold) =>
        Glyphs.GetOrAdd((character, bold), static key =>
        {
            using var font = Create(MeasuringSize, key.Bold);
            var shown =
                font.ContainsGlyph(key.Character.Value) ? key.Character
                : Rune.IsWhiteSpace(key.Character) ? new(' ')
                : Rune.ReplacementChar;
            return (shown, font.MeasureText(shown.ToString()) / MeasuringSize);
        });

    private static SKTypeface Load(string name)
    {
        using var stream = typeof(Fonts).Assembly.GetManifestResourceStream(name);
        using var data = SKData.Create(stream);
        return SKTypeface.FromData(data);
    }
}
