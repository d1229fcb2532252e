using System.Numerics;
using System.Runtime.InteropServices;

namespace CField.Numerics;

/// <summary>
/// The parts of Bluestein's transform that surround one of a longer, fast length: X_k = w_k·Σ (x_j·w_j)·w*_{k−j}, with
/// w_j = exp(iπj²/n).
/// </summary>
internal sealed class Convolution
{
    private readonly OuterPasses<double> passes;
    private readonly Codelet multiply;
    private readonly Codelet leaves;
    private readonly AlignedBuffer<double> chirp;
    private readonly AlignedBuffer<double> filter;

    public Convolution(Lanes lanes, OuterPasses<double> passes, int length, int padded)
    {
        this.passes = passes;
        multiply = new Product(lanes).Compile();
        leaves = new LeafPass(lanes, passes.LeafRadix, -1, passes.LeafPitch).Compile();
        chirp = new(2 * length);
        var kernel = new Complex[padded];
        for (var j = 0; j < length; j++)
        {
            var (sin, cos) = double.SinCosPi((double)((long)j * j % (2L * length)) / length);
            AsComplex(chirp)[j] = new(cos, sin);
            kernel[j] = kernel[(padded - j) % padded] = new Complex(cos, -sin) / padded;
        }

        Fourier.Transform(kernel, padded, 1, +1);
        filter = new(2 * passes.WorkEntries);
        for (var k = 0; k < padded; k++)
        {
            AsComplex(filter)[passes.Position(k)] = kernel[k];
        }
    }

    public void Chirp(nint line) => multiply(chirp.Values.Count / 2, line, chirp.Address);

    /// <summary>
    /// Takes the long transform of the chirped line, in the work area, to the short transform, in the line.
    /// </summary>
    public void Finish(nint line, nint work)
    {
        multiply(passes.WorkEntries, work, filter.Address);
        for (var index = 0; index < passes.Chunks; index++)
        {
            var chunk = passes.Chunk(work, index);
            leaves(passes.LeavesPerChunk, chunk, 0);
            passes.Ascend(chunk);
        }

        passes.Close(line, work);
        Chirp(line);
    }

    private static Span<Complex> AsComplex(AlignedBuffer<double> buffer) =>
        MemoryMarshal.Cast<double, Complex>(buffer.Span);

    // Multiplies the entries at A by the complex numbers at B.
    private sealed record Product(Lanes Lanes) : CodeletSource(Lanes)
    {
        protected override void Write(CodeletBuilder code)
        {
            code.StoreEntry(Address.A, 0, code.LoadEntry(Address.A, 0) * code.LoadComplex(Address.B, 0));
            code.Advance(Address.A, Lanes.EntryBytes);
            code.Advance(Address.B, 2 * Lanes.ElementBytes);
        }
    }
}
