namespace CField.Numerics;

/// <summary>Neighbouring columns of modes, one in each lane, cut to the rows in which any of them has a mode.</summary>
/// <param name="FirstRow">n_y + MaxY of its first row.</param>
/// <param name="Rows">The number of its rows.</param>
/// <param name="Start">The rows that all earlier strips have.</param>
/// <param name="Padding">The places, in a line of entries, of the real parts that lie in its rows and belong to no mode.</param>
internal sealed record Strip(int FirstRow, int Rows, int Start, int[] Padding);

/// <summary>The order in which the kernel wants the modes: strip after strip, and in a strip row after row, each row one vector.</summary>
internal sealed class PackedLayout
{
    public PackedLayout(ModeBasis basis, int width)
    {
        SlotOfMode = new int[basis.Count];
        var strips = new List<Strip>();
        foreach (
            var modes in Enumerable
                .Range(0, basis.Count)
                .GroupBy(mode => (basis.Nx[mode] + basis.MaxX) / width)
                .OrderBy(group => group.Key)
        )
        {
            int lowest = basis.Ny[modes.First()],
                rows = basis.Ny[modes.Last()] - lowest + 1,
                firstRow = lowest + basis.MaxY;
            var used = new bool[rows * width];
            foreach (var mode in modes)
            {
                var slot = (basis.Ny[mode] - lowest) * width + (basis.Nx[mode] + basis.MaxX) % width;
                used[slot] = true;
                SlotOfMode[mode] = Rows * width + slot;
            }

            var padding = Enumerable
                .Range(0, used.Length)
                .Where(slot => !used[slot])
                .Select(slot => 2 * width * (firstRow + slot / width) + slot % width);
            strips.Add(new(firstRow, rows, Rows, [.. padding]));
            Rows += rows;
        }

        Strips = [.. strips];
    }

    public Strip[] Strips { get; }

    /// <summary>The rows of all strips together.</summary>
    public int Rows { get; }

    /// <summary>Each mode's row among all rows, times the width, plus its lane.</summary>
    public int[] SlotOfMode { get; }
}
