using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CField.Numerics;

/// <summary>
/// Zeroed numbers that start on a cache line and never move. The address is good for as long as the buffer is
/// reachable.
/// </summary>
internal sealed unsafe class AlignedBuffer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int CacheLine = 64;

    public AlignedBuffer(int length)
    {
        var array = GC.AllocateArray<T>(length + CacheLine / sizeof(T), pinned: true);
        var start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        var gap = (int)(-start & (CacheLine - 1));
        Values = new(array, gap / sizeof(T), length);
        Address = start + gap;
    }

    public AlignedBuffer(ReadOnlySpan<T> values)
        : this(values.Length) => values.CopyTo(Span);

    public ArraySegment<T> Values { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Values.Array, Values.Offset, Values.Count);
    }

    public nint Address { get; }

    public nint At(int index) => Address + (nint)index * sizeof(T);
}
