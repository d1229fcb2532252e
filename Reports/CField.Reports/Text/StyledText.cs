using SkiaSharp;

namespace CField.Reports;

/// <summary>Text of one size that can be measured, wrapped and drawn. Lengths are in points.</summary>
internal sealed class StyledText
{
    private readonly Letter[] letters;
    private readonly float[] offsets;

    private StyledText(Letter[] letters, float size)
    {
        this.letters = letters;
        Size = size;
        offsets = new float[letters.Length];
        float pen = 0;
        float afterBase = 0;
        float end = 0;
        for (var i = 0; i < letters.Length; i++)
        {
            // A subscript and a superscript on one letter both start where it ends.
            var script = letters[i].Style.Script;
            pen =
                script == Script.Baseline ? end
                : i > 0 && script != letters[i - 1].Style.Script ? afterBase
                : pen;
            offsets[i] = pen;
            pen += letters[i].Advance * size;
            end = Math.Max(end, pen);
            afterBase = script == Script.Baseline ? end : afterBase;
        }

        Width = end;
    }

    public float Size { get; }

    public float Width { get; }

    public float LineHeight => 1.4f * Size;

    public bool IsEmpty => letters.Length == 0;

    public static StyledText operator +(StyledText first, StyledText second) =>
        new([.. first.letters, .. second.letters], first.Size);

    /// <summary>Text that is printed as written.</summary>
    public static StyledText Plain(string text, float size, bool bold = false) =>
        new([.. Letter.Plain(text, new(Bold: bold))], size);

    /// <summary>Figure text, with scripts.</summary>
    public static StyledText Marked(string text, float size) => new([.. Letter.Marked(text)], size);

    /// <summary>
    /// Breaks it at line feeds and spaces; a word too long for a line breaks after a slash, or failing that anywhere.
    /// </summary>
    public List<StyledText> Wrap(float width)
    {
        var lines = new List<StyledText>();
        for (var start = 0; start < letters.Length;)
        {
            var end = LineEnd(start, width);
            lines.Add(new(letters[start..end], Size));
            start = end < letters.Length && letters[end].Character.Value is ' ' or '\n' ? end + 1 : end;
        }

        return lines;
    }

    /// <summary>Its first line, ending in … if there is more.</summary>
    public StyledText Shorten(float width) => Wrap(width).Count > 1 ? Wrap(width - Size)[0] + Plain("…", Size) : this;

    /// <summary>
    /// Draws it as one line, centred on the height of a capital. An anchor of 0 aligns left, 0.5 centres and 1 aligns
    /// right.
    /// </summary>
    public void Draw(SKCanvas canvas, float x, float middle, float anchor = 0, SKColor? colour = null)
    {
        using var paint = new SKPaint { Color = colour ?? SKColors.Black, IsAntialias = true };
        for (var start = 0; start < letters.Length;)
        {
            var style = letters[start].Style;
            var run = letters
                .Skip(start)
                .TakeWhile(letter => letter.Style == style)
                .Select(letter => letter.Character)
                .ToList();
            var text = string.Concat(run.Where(character => character.Value != '\n'));
            var baseline = new SKPoint(x - anchor * Width + offsets[start], middle + (0.36f + style.Drop) * Size);
            DrawRun(canvas, text, baseline, style, paint);
            start += run.Count;
        }
    }

    /// <summary>Draws it centred on a point, reading upwards.</summary>
    public void DrawUpright(SKCanvas canvas, float x, float y)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate(x, y);
        canvas.RotateDegrees(-90);
        Draw(canvas, 0, 0, 0.5f);
    }

    public override string ToString() => string.Concat(letters.Select(letter => letter.Character));

    // Italics slant the canvas, not the font, because SVG would not keep the font's slant.
    private void DrawRun(SKCanvas canvas, string text, SKPoint baseline, LetterStyle style, SKPaint paint)
    {
        using var font = Fonts.Create(Size * style.Scale, style.Bold);
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate(baseline);
        canvas.Skew(style.Italic ? -0.2f : 0, 0);
        canvas.DrawText(text, 0, 0, SKTextAlign.Left, font, paint);
    }

    private bool IsEquals(int index) => index < letters.Length && letters[index].Character.Value == '=';

    private int LineEnd(int start, float width)
    {
        int? space = null,
            slash = null;
        for (var i = start; i < letters.Length; i++)
        {
            var character = letters[i].Character.Value;
            if (character == '\n')
            {
                return i;
            }

            space = character == ' ' && i > start && !IsEquals(i - 1) && !IsEquals(i + 1) ? i : space;
            if (i > start && offsets[i] + letters[i].Advance * Size - offsets[start] > width + 0.01f)
            {
                return space ?? slash ?? i;
            }

            slash = character is '/' or '\\' && i > start ? i + 1 : slash;
        }

        return letters.Length;
    }
}
