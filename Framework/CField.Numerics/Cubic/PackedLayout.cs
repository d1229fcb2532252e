using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>Neighbouring columns of modes, one in each lane, cut to the rows in which any of them has a mode.</summary>
/// <param name="FirstRow">n_y + MaxY of its first row.</param>
/// <param name="Rows">The number of its rows.</param>
/// <param name="Start">The rows that all earlier strips have.</param>
/// <param name="Padding">The places, in a line of entries, of the real parts in its rows that have no mode.</param>
internal sealed record Strip(int FirstRow, int Rows, int Start, int[] Padding);

/// <summary>The kernel's order of the modes: strip after strip, and in a strip one vector for each row.</summary>
internal sealed class PackedLayout
{
    private static readonly ConditionalWeakTable<ModeBasis, ConcurrentDictionary<int, PackedLayout>> Known = [];

    private PackedLayout(ModeBasis basis, int width)
    {
        SlotOfMode = new int[basis.Count];
        var strips = new List<Strip>();
        var empty = new List<int>();
        var byStrip = Enumerable.Range(0, basis.Count).GroupBy(mode => (basis.Nx[mode] + basis.MaxX) / width);
        foreach (var modes in byStrip.OrderBy(group => group.Key))
        {
            var lowest = basis.Ny[modes.First()];
            var rows = basis.Ny[modes.Last()] - lowest + 1;
            var firstRow = lowest + basis.MaxY;
            var used = new bool[rows * width];
            foreach (var mode in modes)
            {
                var slot = (basis.Ny[mode] - lowest) * width + (basis.Nx[mode] + basis.MaxX) % width;
                used[slot] = true;
                SlotOfMode[mode] = Rows * width + slot;
            }

            var unused = Enumerable.Range(0, used.Length).Where(slot => !used[slot]).ToList();
            var padding = unused.Select(slot => 2 * width * (firstRow + slot / width) + slot % width);
            empty.AddRange(unused.Select(slot => Rows * width + slot));
            strips.Add(new(firstRow, rows, Rows, [.. padding]));
            Rows += rows;
        }

        Strips = [.. strips];
        EmptySlots = [.. empty];
    }

    public Strip[] Strips { get; }

    /// <summary>The rows of all strips together.</summary>
    public int Rows { get; }

    /// <summary>Each mode's row among all rows, times the width, plus its lane.</summary>
    public int[] SlotOfMode { get; }

    /// <summary>The slots of those rows that have no mode.</summary>
    public int[] EmptySlots { get; }

    /// <summary>The layout for vectors of a width. It is kept, because a warm-up starts many steppers.</summary>
    public static PackedLayout Of(ModeBasis basis, int width) =>
        Known.GetOrCreateValue(basis).GetOrAdd(width, _ => new(basis, width));
}
