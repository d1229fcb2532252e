namespace CField.Reports;

/// <summary>
/// GIF's form of Lempel–Ziv–Welch compression. Each code stands for a run of pixels: an earlier run, plus one pixel.
/// Codes grow from 9 to 12 bits, and start again when all are taken.
/// </summary>
internal sealed class Lzw
{
    public const byte PixelBits = 8;

    private const int Restart = 1 << PixelBits;
    private const int End = Restart + 1;
    private const int MostCodes = 1 << 12;

    private readonly List<byte> bytes = [];
    private readonly Dictionary<int, int> codes = new(MostCodes);
    private int width = PixelBits + 1;
    private int pending;
    private int pendingBits;

    public static byte[] Compress(byte[] pixels)
    {
        var coder = new Lzw();
        coder.Put(Restart);
        int run = pixels[0];
        foreach (var pixel in pixels.AsSpan(1))
        {
            var longer = (run << PixelBits) | pixel;
            if (!coder.codes.TryGetValue(longer, out var known))
            {
                coder.Put(run);
                coder.Learn(longer);
                known = pixel;
            }

            run = known;
        }

        // The reader learns a run after the last code too, and may then expect a wider one.
        coder.Put(run);
        coder.Learn(-1);
        coder.Put(End);
        return coder.pendingBits > 0 ? [.. coder.bytes, (byte)coder.pending] : [.. coder.bytes];
    }

    private void Learn(int run)
    {
        var code = End + 1 + codes.Count;
        if (code == MostCodes)
        {
            Put(Restart);
            codes.Clear();
            width = PixelBits + 1;
            return;
        }

        codes[run] = code;
        width += code == 1 << width ? 1 : 0;
    }

    private void Put(int code)
    {
        pending |= code << pendingBits;
        for (pendingBits += width; pendingBits >= 8; pendingBits -= 8)
        {
            bytes.Add((byte)pending);
            pending >>= 8;
        }
    }
}
