namespace CField.Importers;

/// <summary>The dimension of a three-dimensional array that counts its frames.</summary>
/// <param name="Dimension">Its place in the array's shape.</param>
/// <param name="IsDoubtful">Whether it is a guess, and another would be plausible too.</param>
internal readonly record struct FrameAxis(int Dimension, bool IsDoubtful)
{
    private const int LeastLikelySide = 8;

    /// <summary>
    /// Goes by the names of the axes, the lengths of x and y, that of t, and last by the shape alone.
    /// </summary>
    public static FrameAxis Find(ListedFile file, StoredArray array, int first, int middle, int last)
    {
        int[] ends = [first, last];
        var xs = Shapes(file, "x", "xx");
        var ys = Shapes(file, "y", "yy");
        var times = Shapes(file, "t", "time", "times");
        bool LeavesGrid(int axis) =>
            axis == middle ? Fits(first, last)
            : axis == first ? Fits(middle, last)
            : Fits(first, middle);
        bool Fits(int row, int column) =>
            (Runs(xs, column, row, column) && Runs(ys, row, row, column))
            || (Runs(xs, row, row, column) && Runs(ys, column, row, column));
        bool Runs(List<long[]> shapes, int along, int row, int column) =>
            shapes.Count == 0
            || shapes.Exists(shape =>
                shape.SequenceEqual([array.Shape[along]])
                || shape.SequenceEqual([array.Shape[row], array.Shape[column]])
            );

        int[][] clues =
        [
            Array.FindAll(ends, end => AxisNames.Of(array, end) is not ("x" or "y")),
            Array.FindAll(ends, LeavesGrid) is { Length: > 0 } fitting ? fitting : Array.FindAll([middle], LeavesGrid),
            Array.FindAll(ends, end => times.Exists(shape => shape.SequenceEqual([array.Shape[end]]))),
        ];
        return Array.Find(clues, axes => axes.Length == 1) is [var only]
            ? new(only, false)
            : Guess(array, first, middle, last);
    }

    private static List<long[]> Shapes(ListedFile file, params string[] names) =>
        [
            .. file
                .Arrays.Where(array => ArrayNames.Is(array.Name, names))
                .Select(array => array.Shape.Where(length => length != 1).ToArray())
                .Where(shape => shape.Length is 1 or 2),
        ];

    // The format's custom holds, unless it gives slivers where the other end gives square or broader frames.
    private static FrameAxis Guess(StoredArray array, int first, int middle, int last)
    {
        var (usual, other) = array.FramesLast ? (last, first) : (first, last);

        // Each choice leaves frames with the middle dimension as one side, and the remaining end as the other.
        var side = array.Shape[middle];
        var usualSide = array.Shape[other];
        var otherSide = array.Shape[usual];
        double Aspect(long length) => (double)Math.Max(side, length) / Math.Min(side, length);
        var otherIsSquare = otherSide == side && usualSide != side;
        var sliver = Aspect(usualSide) > 2;
        var onlyUsualIsTiny = usualSide < LeastLikelySide && otherSide >= LeastLikelySide;
        var chosen = sliver && (otherIsSquare || onlyUsualIsTiny) ? other : usual;
        var plain = usualSide == side ? otherSide != side : !sliver && Aspect(otherSide) > 4;
        return new(chosen, IsDoubtful: !plain);
    }
}
