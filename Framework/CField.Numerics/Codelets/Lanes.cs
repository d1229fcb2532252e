using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace CField.Numerics;

/// <summary>
/// The vector that a codelet computes with; each lane works on a line of its own. One lane means plain scalars.
/// Memory is counted in entries: a vector of real parts followed by a vector of imaginary parts.
/// </summary>
/// <param name="Element">double or float.</param>
/// <param name="Count">The numbers in one vector.</param>
internal readonly record struct Lanes(Type Element, int Count)
{
    private static readonly ConcurrentDictionary<(Lanes, string), MethodInfo> Methods = new();

    public int ElementBytes => Element == typeof(double) ? sizeof(double) : sizeof(float);

    public int VectorBytes => Count * ElementBytes;

    public int EntryBytes => 2 * VectorBytes;

    /// <summary>The lanes in 128 bits, the unit within which processors interleave.</summary>
    public int PerBlock => Math.Min(Count, 16 / ElementBytes);

    public static int Registers => Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? 32 : 16;

    public Type Vector => Count == 1 ? Element : Create.ReturnType;

    /// <summary>Fills a vector with one number.</summary>
    public MethodInfo Create => Find(Portable, nameof(Vector128.Create), lanes => [lanes.Element]);

    public MethodInfo MultiplyAdd =>
        Find(Portable, nameof(Vector128.MultiplyAddEstimate), lanes => [lanes.Vector, lanes.Vector, lanes.Vector]);

    /// <summary>
    /// Takes the even or the odd 128-bit blocks of two vectors, with <see cref="BlockSelector"/> as its third argument.
    /// </summary>
    public MethodInfo UnzipBlocks() =>
        Find(X86, VectorBytes == 64 ? nameof(Avx512F.Shuffle4x128) : nameof(Avx.Permute2x128), lanes =>
            [lanes.Vector, lanes.Vector, typeof(byte)]
        );

    private Type Portable =>
        Count == 1
            ? Element
            : VectorBytes switch
            {
                64 => typeof(Vector512),
                32 => typeof(Vector256),
                _ => typeof(Vector128),
            };

    private Type X86 =>
        VectorBytes switch
        {
            64 => typeof(Avx512F),
            32 => typeof(Avx),
            _ => Element == typeof(double) ? typeof(Sse2) : typeof(Sse),
        };

    /// <summary>Every width that this processor has, from the widest down to scalars.</summary>
    public static IEnumerable<Lanes> Supported<T>()
    {
        var scalar = new Lanes(typeof(T), 1);
        (bool Present, int Bytes)[] widths =
        [
            (Avx512F.IsSupported, 64),
            (Avx.IsSupported, 32),
            (Sse2.IsSupported || AdvSimd.Arm64.IsSupported, 16),
            (true, scalar.ElementBytes),
        ];
        return widths
            .Where(width => width.Present)
            .Select(width => scalar with { Count = width.Bytes / scalar.ElementBytes });
    }

    public static Lanes Widest<T>() => Supported<T>().First();

    public override string ToString() => FormattableString.Invariant($"{Count} × {Element.Name}");

    public int BlockSelector(bool odd) => VectorBytes == 64 ? (odd ? 0xDD : 0x88) : (odd ? 0x31 : 0x20);

    public MethodInfo Operator(string name) => Find(Vector, name, lanes => [lanes.Vector, lanes.Vector]);

    /// <summary>The x86 instruction for ±a·b ± c; null where there is none.</summary>
    public MethodInfo? SignedMultiplyAdd(bool negateProduct, bool negateAddend)
    {
        var name =
            (VectorBytes == 64 ? "FusedMultiply" : "Multiply")
            + (negateAddend ? "Subtract" : "Add")
            + (negateProduct ? "Negated" : "");
        return Count > 1 && Fma.IsSupported
            ? Find(VectorBytes == 64 ? X86 : typeof(Fma), name, lanes => [lanes.Vector, lanes.Vector, lanes.Vector])
            : null;
    }

    /// <summary>Interleaves the low or the high halves of each 128-bit block of two vectors.</summary>
    public MethodInfo Zip(bool high) =>
        AdvSimd.Arm64.IsSupported
            ? Find(typeof(AdvSimd.Arm64), high ? nameof(AdvSimd.Arm64.ZipHigh) : nameof(AdvSimd.Arm64.ZipLow), lanes =>
                [lanes.Vector, lanes.Vector]
            )
            : Find(X86, high ? nameof(Sse.UnpackHigh) : nameof(Sse.UnpackLow), lanes => [lanes.Vector, lanes.Vector]);

    private MethodInfo Find(Type owner, string name, Func<Lanes, Type[]> parameters) =>
        Methods.TryGetValue((this, name), out var method)
            ? method
            : Methods[(this, name)] = owner.GetMethod(name, 0, parameters(this))
                ?? throw new MissingMethodException(owner.Name, name);
}
