namespace CField.Importers;

/// <summary>Takes grey values from pixels that may have colour and alpha channels.</summary>
internal static class GreyPixels
{
    public static InputException Coloured() =>
        new("the picture is in colour, which has no one value a pixel. Save the camera's counts in greyscale.");

    /// <summary>
    /// Converts a row of pixels. Red, green and blue must be equal. A transparent pixel has no value.
    /// </summary>
    public static void Decode(ReadOnlySpan<byte> row, NumberType type, int channels, Span<double> into)
    {
        int size = type.Size;
        int stride = channels * size;
        type.Decode(row, stride, into);
        for (var i = 0; channels >= 3 && i < into.Length; i++)
        {
            if (!row.Slice(i * stride, 2 * size).SequenceEqual(row.Slice(i * stride + size, 2 * size)))
            {
                throw Coloured();
            }
        }

        for (var i = 0; channels is 2 or 4 && i < into.Length; i++)
        {
            into[i] = row.Slice((i + 1) * stride - size, size).ContainsAnyExcept((byte)0) ? into[i] : double.NaN;
        }
    }
}
