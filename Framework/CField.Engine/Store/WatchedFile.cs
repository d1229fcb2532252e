namespace CField.Engine.Store;

/// <summary>
/// A file whose hash is in a key. Plugins read it by its path, at any time, so nothing made from it may be stored
/// unless it has been left alone since they began.
/// </summary>
internal sealed class WatchedFile
{
    private readonly Lock gate = new();
    private FileStamp stamp;
    private bool isStampTrusted;
    private bool isInUse = true;
    private bool isSpoilt;

    public WatchedFile(string path)
    {
        Path = path;
        stamp = FileStamp.Of(path);
        isStampTrusted = !stamp.IsRecent;
        Hash = Hashes.OfFile(path);
    }

    public string Path { get; }

    public string Hash { get; }

    /// <summary>Says that planning has done with it. Until a task takes it, it may change and change back.</summary>
    public void SetAside()
    {
        lock (gate)
        {
            isInUse = !IsUnchanged();
        }
    }

    /// <summary>Whether all that was read from it, and all that will be read now, is what was hashed.</summary>
    public bool IsUnchanged()
    {
        lock (gate)
        {
            var isSame = !isSpoilt && Compare();
            isSpoilt = isInUse && !isSame;
            isInUse |= isSame;
            return isSame;
        }
    }

    private bool Compare()
    {
        try
        {
            // Once it is in use, equal content proves nothing: a plugin may have read what it held in between.
            var now = FileStamp.Of(Path);
            if (now == stamp ? isStampTrusted : isInUse)
            {
                return now == stamp;
            }

            (stamp, isStampTrusted) = (now, !now.IsRecent);
            var isSame = Hashes.OfFile(Path) == Hash;
            isStampTrusted &= isSame;
            return isSame;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            isStampTrusted = false;
            return false;
        }
    }
}
