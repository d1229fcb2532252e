namespace CField.Importers;

/// <summary>Lays a four-dimensional array such as [shot, 3, y, x] out as one stack, shot after shot.</summary>
internal static class ShotAxis
{
    public static ListedFile Unfold(ListedFile file, int framesInShot, FrameIndex? index) =>
        framesInShot == 1
            ? file
            : file with
            {
                Arrays = [.. file.Arrays.Select(array => Unfold(file, array, framesInShot, index))],
            };

    private static StoredArray Unfold(ListedFile file, StoredArray array, int framesInShot, FrameIndex? index)
    {
        // Of two dimensions that fit, the one next to the picture's own counts a shot's frames.
        int[] dimensions = [.. Enumerable.Range(0, array.Shape.Count).Where(dimension => array.Shape[dimension] > 1)];
        int[] preferred = array.FramesLast ? [2, 3, 0, 1] : [1, 0, 3, 2];
        int[] fitting = dimensions.Length == 4 ? [.. preferred.Select(place => dimensions[place])] : [];
        if (Array.FindAll(fitting, dimension => array.Shape[dimension] == framesInShot) is not [var inShot, ..])
        {
            return array;
        }

        var withoutTime = array.Axes.Select((name, dimension) => dimension == inShot ? null : name);
        var shots = new ArrayFrames(
            file,
            array with
            {
                Shape = array.WithoutAxis(inShot),
                Axes = [.. withoutTime],
            },
            index
        );
        return new(array.Name, [shots.Count * framesInShot, shots.Rows, shots.Columns], array.IsComplex, Frames)
        {
            Axes = ["t", AxisNames.Of(array, shots.RowAxis), AxisNames.Of(array, shots.ColumnAxis)],
            Notes = [.. array.Notes, $"It is stored as {Limits.ShapeText(array.Shape)}."],
        };

        IEnumerable<ArrayFrame> Frames(int? axis, int first, int count)
        {
            var (firstShot, skipped) = Math.DivRem(first, framesInShot);
            var shape = array.WithoutAxis(shots.Axis);
            var frames = shots
                .Read(firstShot, (skipped + count + framesInShot - 1) / framesInShot)
                .SelectMany(shot => Enumerable.Range(0, framesInShot).Select(i => Slabs.Slice(shot, shape, inShot, i)));
            return frames.Where((_, place) => place >= skipped && place < skipped + count);
        }
    }
}
