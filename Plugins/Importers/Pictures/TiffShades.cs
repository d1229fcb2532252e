using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

/// <summary>How a page's stored numbers give its grey values: as they are, inverted, or through a palette.</summary>
/// <param name="Value">Gives the grey of a stored number; null if they are the same.</param>
/// <param name="Note">What the report says of it.</param>
internal sealed record TiffShades(Func<double, double>? Value = null, string? Note = null)
{
    public static TiffShades Of(Tiff tiff, NumberType type, int bits, TiffDescription description, Func<double[]> read)
    {
        var photometric = (Photometric?)tiff.GetField(TiffTag.PHOTOMETRIC)?[0].ToInt();
        if (photometric is not (Photometric.MINISWHITE or Photometric.PALETTE))
        {
            return new();
        }

        if (description.IsImageJ)
        {
            return new(Note: "Its palette, or its saying that white is zero, is only how ImageJ shows it.");
        }

        if (photometric == Photometric.PALETTE)
        {
            return OfPalette(tiff, read);
        }

        var white = Math.ScaleB(1, bits) - 1;
        return type.Kind == NumberKind.Unsigned
            ? new(
                stored => white - stored,
                Invariant($"It says that white is zero, so each number is taken from {white}.")
            )
            : new(
                Note: ArrayWarnings.Note("it says that white is zero, but has no greatest value. It is not inverted.")
            );
    }

    public double[] Apply(double[] stored) => Value is null ? stored : Array.ConvertAll(stored, Value.Invoke);

    private static TiffShades OfPalette(Tiff tiff, Func<double[]> read)
    {
        var map = tiff.GetField(TiffTag.COLORMAP);
        TiffErrors.Require(map is [_, _, _], "its palette");
        ushort[] Levels(int colour) => Array.ConvertAll(map[colour].ToShortArray(), level => (ushort)level);
        var (red, green, blue) = (Levels(0), Levels(1), Levels(2));

        // Colours that no pixel has do no harm.
        bool IsGrey(int index) => red[index] == green[index] && red[index] == blue[index];
        if (!Enumerable.Range(0, red.Length).All(IsGrey) && !read().All(index => IsGrey((int)index)))
        {
            const string Doubt =
                "its palette is in colour, so its indices are taken for the values. "
                + "That holds for false colour over counts, but not for a colour picture.";
            return new(Note: ArrayWarnings.Note(Doubt));
        }

        // A palette has 16 bits. Programs fill them from 8 by multiplying by 256 or 257.
        var hasEightBits = red.All(level => level % 256 == 0) || red.All(level => level % 257 == 0);
        return new(index => red[(int)index] >> (hasEightBits ? 8 : 0), "Its values are the greys of its palette.");
    }
}
