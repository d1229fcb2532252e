using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

/// <summary>How a page's stored numbers give its grey values: as they are, inverted, or through a palette.</summary>
/// <param name="Value">Gives the grey of a stored number; null if they are the same.</param>
/// <param name="Note">What the report says of it.</param>
internal sealed record TiffShades(Func<double, double>? Value = null, string? Note = null)
{
    public static TiffShades Of(Tiff tiff, NumberType type, int bits, TiffDescription description)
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
            return OfPalette(tiff);
        }

        var white = Math.ScaleB(1, bits) - 1;
        return type.Kind == NumberKind.Unsigned
            ? new(
                stored => white - stored,
                Invariant($"It says that white is zero, so each number is taken from {white}.")
            )
            : new(Note: Doubts.Note("it says that white is zero, but has no greatest value. It is not inverted."));
    }

    public double[] Apply(double[] stored) => Value is null ? stored : Array.ConvertAll(stored, Value.Invoke);

    private static TiffShades OfPalette(Tiff tiff)
    {
        var map = tiff.GetField(TiffTag.COLORMAP)
            ?.Select(part => Array.ConvertAll(part.ToShortArray(), level => (ushort)level));
        if (
            map?.ToArray() is not [var red, var green, var blue]
            || !red.SequenceEqual(green)
            || !red.SequenceEqual(blue)
        )
        {
            return new(
                Note: Doubts.Note(
                    "its palette is in colour, so its indices are taken for the values. "
                        + "That holds for false colour over counts, but not for a colour picture."
                )
            );
        }

        // A palette has 16 bits. Programs fill them from 8 by multiplying by 256 or 257.
        var hasEightBits =
            red.Length <= 256 && (red.All(level => level % 256 == 0) || red.All(level => level % 257 == 0));
        return new(index => red[(int)index] >> (hasEightBits ? 8 : 0), "Its values are the greys of its palette.");
    }
}
