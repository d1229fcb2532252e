using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Evaluates P{|ψ|²ψ} in three sweeps: every strip of modes goes in, the field is cubed on a grid, and every strip
/// comes out. Callers put a strip's modes in a worker's <see cref="Line"/> and take the result from there, so they can
/// do their own arithmetic while it is in cache. Mode n enters at index n + n_max. That multiplies ψ by a plane wave,
/// which commutes with the cubic term.
/// </summary>
internal abstract class CubicKernel<T>(ModeBasis basis, Lanes lanes) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Lanes Lanes { get; } = lanes;

    public PackedLayout Layout { get; } = new(basis, lanes.Count);

    /// <summary>What a line that has come out must be multiplied by.</summary>
    public abstract double Scale { get; }

    public int Threads { get; set; } = 1;

    /// <summary>The fastest kernel for a basis, with vectors no wider than <paramref name="widest"/>.</summary>
    public static CubicKernel<T> For(ModeBasis basis, Lanes widest)
    {
        foreach (var lanes in Lanes.Supported<T>().Where(lanes => lanes.Count <= widest.Count))
        {
            if (CubicGrid.For(basis, lanes.Count) is { } grid)
            {
                return new FusedKernel<T>(basis, lanes, grid);
            }
        }

        return new AnySizeKernel<T>(basis, widest);
    }

    /// <summary>Where the first row of a strip lies in a worker's line of entries.</summary>
    public abstract nint Line(Strip strip, int worker);

    /// <summary>Runs a job on the threads that are allowed and worth using.</summary>
    public abstract void Run(WorkerTeam.Job job);

    /// <summary>Takes a strip from the worker's line towards the grid.</summary>
    public abstract void StripIn(int index, int worker);

    /// <summary>Replaces ψ by (|ψ|² − <paramref name="density"/>)·ψ, once every strip is in.</summary>
    public abstract void Cube(double density);

    /// <summary>Brings a strip back to the worker's line, projected on the basis.</summary>
    public abstract void StripOut(int index, int worker);

    /// <summary>Ends the worker threads.</summary>
    public abstract void Dispose();
}
