namespace CField.Importers;

/// <summary>Where a run of numbers starts in a stream, and how they are stored.</summary>
internal readonly record struct NumberRun(long Offset, NumberType Type);

/// <summary>An array whose numbers follow one another in a stream, as in NumPy, MATLAB and FITS files.</summary>
internal sealed record DenseArray(IReadOnlyList<long> Shape, bool ColumnMajor, NumberRun Real)
{
    private const int BlockItems = 1 << 14;

    /// <summary>Whether each real part is followed by its imaginary part.</summary>
    public bool Interleaved { get; init; }

    /// <summary>
    /// Finds imaginary parts that are stored apart. That may inflate the real parts, so it waits until they are read.
    /// </summary>
    public Func<ByteReader, NumberRun>? FindImaginary { get; init; }

    public bool IsComplex => Interleaved || FindImaginary is not null;

    public StoredArray InFile(string name, string path) =>
        new(name, Shape, IsComplex, (axis, first, count) => Frames(() => File.OpenRead(path), axis, first, count));

    /// <summary>Whether a read takes in every frame, which is the time to test a checksum.</summary>
    public bool IsWhole(int? axis, int count) => axis is not { } along || count == Shape[along];

    public IEnumerable<ArrayFrame> Frames(Func<Stream> open, int? axis, int first, int count)
    {
        using ByteReader reader = new(open);
        using ByteReader second = new(open);
        var apart = FindImaginary?.Invoke(second);
        foreach (var frame in Slabs.Frames(Shape, ColumnMajor, axis, first, count, Read))
        {
            yield return frame;
        }

        ArrayFrame Read(Slab slab)
        {
            var values = new ArrayFrame(new double[slab.Points], IsComplex ? new double[slab.Points] : null);
            Fill(reader, Real, slab, values.Real, Interleaved ? values.Imaginary : null);
            if (apart is { } run)
            {
                Fill(second, run, slab, values.Imaginary!, null);
            }

            return values;
        }
    }

    private static void Fill(ByteReader reader, NumberRun run, Slab slab, double[] into, double[]? interleaved)
    {
        int stride = run.Type.Size * (interleaved is null ? 1 : 2);
        int length = slab.Count * slab.Inner;
        var bytes = new byte[Math.Min(BlockItems, length) * stride];
        for (var outer = 0; outer < slab.Outer; outer++)
        {
            var start = (outer * slab.Length + slab.First) * slab.Inner;
            for (var done = 0; done < length; done += BlockItems)
            {
                var items = Math.Min(BlockItems, length - done);
                reader.Read(run.Offset + (start + done) * stride, bytes.AsSpan(0, items * stride));
                run.Type.Decode(bytes, stride, into.AsSpan(outer * length + done, items));
                if (interleaved is not null)
                {
                    run.Type.Decode(
                        bytes.AsSpan(run.Type.Size),
                        stride,
                        interleaved.AsSpan(outer * length + done, items)
                    );
                }
            }
        }
    }
}
