using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CField.Benchmarks;

/// <summary>
/// The nonlinear term as it is usually written: FFTW's patient plans in place, with a vectorised loop between them.
/// </summary>
internal sealed partial class Fftw : IDisposable
{
    private const string Library = "libfftw3.so.3";
    private const uint Patient = 1 << 5;

    private readonly AlignedBuffer<double> data;
    private readonly nint toGrid;
    private readonly nint toModes;

    public Fftw(int size)
    {
        if (!NativeLibrary.TryLoad(Library, out _))
        {
            throw new PeerException($"{Library} is missing; Debian has it in libfftw3-double3");
        }

        var wisdom = Path.Combine(Machine.Folder("fftw"), "wisdom");
        data = new(2 * size * size);
        _ = ImportWisdom(wisdom);
        toGrid = Plan(size, size, data.Address, data.Address, +1, Patient);
        toModes = Plan(size, size, data.Address, data.Address, -1, Patient);
        _ = ExportWisdom(wisdom);
    }

    /// <summary>
    /// Starts again from a plane wave of unit density, which <see cref="Apply"/> leaves as it is but for round-off.
    /// </summary>
    public void Reset()
    {
        data.Span.Clear();
        data.Span[2] = 1;
    }

    /// <summary>The numbers that are transformed in place: a real and an imaginary part for each point.</summary>
    public Span<double> Data => data.Span;

    public void ToGrid() => Execute(toGrid);

    public void ToModes() => Execute(toModes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply()
    {
        Execute(toGrid);
        var scale = 2.0 / data.Values.Count;
        if (Vector512.IsHardwareAccelerated)
        {
            foreach (ref var psi in MemoryMarshal.Cast<double, Vector512<double>>(data.Span))
            {
                psi *= scale * (psi * psi + Vector512.Shuffle(psi * psi, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6)));
            }
        }
        else
        {
            foreach (ref var psi in MemoryMarshal.Cast<double, Vector256<double>>(data.Span))
            {
                psi *= scale * (psi * psi + Vector256.Shuffle(psi * psi, Vector256.Create(1, 0, 3, 2)));
            }
        }

        Execute(toModes);
    }

    public void Dispose()
    {
        Destroy(toGrid);
        Destroy(toModes);
    }

    [LibraryImport(Library, EntryPoint = "fftw_plan_dft_2d")]
    private static partial nint Plan(int rows, int columns, nint input, nint output, int sign, uint flags);

    [LibraryImport(Library, EntryPoint = "fftw_execute")]
    private static partial void Execute(nint plan);

    [LibraryImport(Library, EntryPoint = "fftw_destroy_plan")]
    private static partial void Destroy(nint plan);

    [LibraryImport(
        Library,
        EntryPoint = "fftw_import_wisdom_from_filename",
        StringMarshalling = StringMarshalling.Utf8
    )]
    private static partial int ImportWisdom(string path);

    [LibraryImport(Library, EntryPoint = "fftw_export_wisdom_to_filename", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ExportWisdom(string path);
}
