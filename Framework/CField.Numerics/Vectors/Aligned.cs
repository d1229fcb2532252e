using System.Runtime.InteropServices;

namespace CField.Numerics;

/// <summary>Buffers that start on a cache line and never move.</summary>
internal static unsafe class Aligned
{
    private const int CacheLine = 64;

    public static ArraySegment<T> Allocate<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateArray<T>(length + CacheLine / sizeof(T), pinned: true);
        var gap = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & (CacheLine - 1));
        return new(array, gap / sizeof(T), length);
    }
}
