using System.IO.MemoryMappedFiles;

namespace CField.Engine.Exchange;

/// <summary>
/// Memory that a Python worker maps too. A field passes through it several times faster than through a pipe.
/// Only Linux offers it without leaving a file behind if the tool is killed.
/// </summary>
internal sealed class SharedMemory : IDisposable
{
    private readonly MemoryMappedFile file;
    private readonly MemoryMappedViewAccessor view;

    private SharedMemory(FileStream stream, long capacity)
    {
        Capacity = capacity;
        Path = $"/proc/{Environment.ProcessId}/fd/{stream.SafeFileHandle.DangerousGetHandle()}";
        file = MemoryMappedFile.CreateFromFile(
            stream,
            mapName: null,
            capacity,
            MemoryMappedFileAccess.ReadWrite,
            HandleInheritability.None,
            leaveOpen: false
        );
        view = file.CreateViewAccessor();
    }

    /// <summary>The size in bytes.</summary>
    public long Capacity { get; }

    /// <summary>Where another process of this user can open it.</summary>
    public string Path { get; }

    /// <summary>Null where the system has no such memory, or too little.</summary>
    public static SharedMemory? TryCreate(long capacity)
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        try
        {
            // Reserved now, since a write to a mapping that finds no room would crash the process.
            var name = $"/dev/shm/cfield-{Guid.NewGuid():N}";
            var options = new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.ReadWrite,
                PreallocationSize = capacity,
                UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
            };
            var stream = new FileStream(name, options);
            File.Delete(name);
            return new(stream, capacity);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    // The handle's own WriteSpan copies byte by byte, which is slower than the pipe.
    public unsafe void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + bytes.Length, Capacity);
        var handle = view.SafeMemoryMappedViewHandle;
        byte* start = null;
        handle.AcquirePointer(ref start);
        bytes.CopyTo(new(start + offset, bytes.Length));
        handle.ReleasePointer();
    }

    public void Dispose()
    {
        view.Dispose();
        file.Dispose();
    }
}
