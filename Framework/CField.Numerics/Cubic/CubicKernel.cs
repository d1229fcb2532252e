using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Does something to a field at the points of a grid, in three sweeps: every strip of modes goes in, the points are
/// visited, and every strip comes out. Callers put a strip's modes in a worker's <see cref="Line"/> and take the result
/// from there, so they can do their own arithmetic while it is in cache. Mode n enters at index n + n_max. That
/// multiplies ψ by a plane wave, which commutes with every <see cref="LocalOperation"/>.
/// </summary>
internal abstract class CubicKernel<T>(ModeBasis basis, Lanes lanes, PointGrid points) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Lanes Lanes { get; } = lanes;

    public PackedLayout Layout { get; } = PackedLayout.Of(basis, lanes.Count);

    public PointGrid Points { get; } = points;

    /// <summary>What ψ·√area is multiplied by on its way in and out: the number of points.</summary>
    public double Gain => (double)Points.Columns * Points.Rows;

    /// <summary>The area of the box. At the points the kernel holds ψ·√area.</summary>
    public double Area { get; } = basis.Box.Area;

    /// <summary>V at the points; null in a uniform gas.</summary>
    public KernelPotential<T>? Potential { get; private set; }

    /// <summary>The equation's further terms; null for the plain gas.</summary>
    public TermPasses<T>? Terms { get; private set; }

    public int Threads { get; set; } = 1;

    /// <summary>The fastest kernel for a problem, with vectors no wider than <paramref name="widest"/>.</summary>
    /// <param name="dynamics">The basis and the trap.</param>
    /// <param name="widest">The widest vector.</param>
    /// <param name="accuracy">The relative error allowed in a potential that moves.</param>
    public static CubicKernel<T> For(Dynamics dynamics, Lanes widest, double accuracy)
    {
        dynamics.Terms.RequireOneGas();

        // A product a(x)·b(y) fills a square of wave vectors, whose corners a staggered grid would alias.
        var mayStagger = dynamics.Trap?.Parts.Any(part => part is ISeparablePotential { Moves: true }) != true;
        var kernel = Fused(dynamics.Basis, widest, mayStagger) ?? OfAnySize(dynamics);
        kernel.Potential = dynamics.Trap is { } trap ? new(trap, dynamics.Basis, kernel, accuracy) : null;
        kernel.Terms = HasPasses(dynamics) ? new(dynamics, kernel) : null;
        return kernel;
    }

    /// <summary>Where a column of points comes in the order in which a row is visited.</summary>
    public abstract int PlaceOfColumn(int column);

    /// <summary>A row's band times the width of a vector, plus its lane.</summary>
    public abstract int PlaceOfRow(int row);

    /// <summary>Where the first row of a strip lies in a worker's line of entries.</summary>
    public abstract nint Line(Strip strip, int worker);

    /// <summary>Runs a job on the threads that are allowed and worth using.</summary>
    public abstract void Run(WorkerTeam.Job job);

    /// <summary>Takes a strip from the worker's line towards the grid.</summary>
    public abstract void StripIn(int index, int worker);

    /// <summary>Visits the points, once every strip is in.</summary>
    public abstract void AtPoints(LocalOperation operation, LocalFactors factors);

    /// <summary>Brings a strip back to the worker's line, projected on the basis.</summary>
    public abstract void StripOut(int index, int worker);

    /// <summary>The same, but lanes that have no mode may hold any finite number.</summary>
    public virtual void StripOutUnprojected(int index, int worker) => StripOut(index, worker);

    /// <summary>Ends the worker threads.</summary>
    public abstract void Dispose();

    private static FusedKernel<T>? Fused(ModeBasis basis, Lanes widest, bool mayStagger)
    {
        foreach (var lanes in Lanes.Supported<T>().Where(lanes => lanes.Count <= widest.Count))
        {
            if (CubicGrid.For(basis, lanes.Count, mayStagger) is { } grid)
            {
                return new FusedKernel<T>(basis, lanes, grid);
            }
        }

        return null;
    }

    private static bool HasPasses(Dynamics dynamics) => dynamics.Terms.Count > 0 || dynamics.Name is not null;

    private static CubicKernel<T> OfAnySize(Dynamics dynamics) =>
        HasPasses(dynamics)
            ? new LineByLineKernel<T>(dynamics.Basis, dynamics.Basis.Sites!.Value)
            : new AnySizeKernel<T>(dynamics.Basis, dynamics.Basis.Sites!.Value);
}

/// <summary>The points that a kernel visits.</summary>
/// <param name="Columns">The points along x.</param>
/// <param name="Rows">The points along y.</param>
/// <param name="Staggered">Whether the odd rows are moved along x by half a point.</param>
internal readonly record struct PointGrid(int Columns, int Rows, bool Staggered);
