namespace CField.Importers;

/// <summary>The lengths of a dataset, and those to which it may grow, with −1 for no limit.</summary>
internal sealed record Hdf5Space(long[] Shape, long[] Greatest)
{
    /// <summary>Null for a dataset that holds nothing.</summary>
    public static Hdf5Space? Read(Hdf5Block message)
    {
        const int Empty = 2;
        var (version, rank, flags, kind) = (message.Byte(), message.Byte(), message.Byte(), message.Byte());
        if (version > 1 && kind == Empty)
        {
            return null;
        }

        message.Skip(version == 1 ? 4 : 0);
        long[] Lengths() => [.. Enumerable.Range(0, rank).Select(_ => message.Length())];
        var shape = Lengths();
        var greatest = (flags & 1) != 0 ? Lengths() : shape;
        var isSound = shape.Zip(greatest, (length, most) => length >= 0 && (most < 0 || length <= most));
        return rank <= Limits.Dimensions && isSound.All(sound => sound)
            ? new(shape, greatest)
            : throw Hdf5Storage.Damaged("a dataset has an impossible shape");
    }
}
