using System.Runtime.InteropServices;
using System.Text;

namespace CField.Engine.Store;

/// <summary>What the file system says of a file. It moves with every write, even one that is undone again.</summary>
/// <param name="Length">The length in bytes.</param>
/// <param name="Written">When it was last written. Copying tools may set this back.</param>
/// <param name="Linked">The same for the link that leads to it, if there is one.</param>
/// <param name="Touched">On Linux, the time in ns of the last write or rename, which no tool can set.</param>
internal readonly record struct FileStamp(long Length, DateTime Written, DateTime Linked, long Touched)
{
    /// <summary>Whether the file is so new that a further write could fall in the same tick of its clock.</summary>
    public bool IsRecent
    {
        get
        {
            var countsWholeSeconds = Written.Ticks % TimeSpan.TicksPerSecond == 0;
            return (DateTime.UtcNow - Written).Duration().TotalSeconds < (countsWholeSeconds ? 2 : 0.02);
        }
    }

    public static FileStamp Of(string path)
    {
        var named = new FileInfo(path);
        var file = named.LinkTarget is null ? named : (FileInfo)named.ResolveLinkTarget(returnFinalTarget: true)!;
        var length = file.Exists ? file.Length : 0;
        return new(length, file.LastWriteTimeUtc, named.LastWriteTimeUtc, OperatingSystem.IsLinux() ? Ctime(path) : 0);
    }

    // .NET does not give ctime. The layout of struct statx is the same on every processor.
    private static long Ctime(string path)
    {
        const int CurrentFolder = -100;
        const uint WantCtime = 0x80;
        const int CtimeOffset = 96;
        var status = new byte[256];
        try
        {
            return Statx(CurrentFolder, Encoding.UTF8.GetBytes(path + '\0'), 0, WantCtime, status) != 0
                ? 0
                : BitConverter.ToInt64(status, CtimeOffset) * 1_000_000_000
                    + BitConverter.ToUInt32(status, CtimeOffset + sizeof(long));
        }
        catch (EntryPointNotFoundException)
        {
            // It came with glibc 2.28.
            return 0;
        }
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int folder, byte[] path, int flags, uint mask, [Out] byte[] status);
}
