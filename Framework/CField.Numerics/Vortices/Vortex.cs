using System.Collections.ObjectModel;

namespace CField.Numerics;

/// <summary>A zero of ψ round which the phase winds.</summary>
/// <param name="X">Its position along x, in µm from column 0.</param>
/// <param name="Y">Its position along y, in µm from row 0.</param>
/// <param name="Charge">+1 where the phase grows counter-clockwise, −1 where it grows clockwise.</param>
public readonly record struct Vortex(double X, double Y, int Charge);

/// <summary>The vortices of one field, in the order of their cells, row after row.</summary>
public sealed class VortexCollection : ReadOnlyCollection<Vortex>
{
    internal VortexCollection(IList<Vortex> vortices, int rejected, double dx, double dy)
        : base(vortices)
    {
        Rejected = rejected;
        Dx = dx;
        Dy = dy;
    }

    /// <summary>The number of windings that were left out because they lie outside the cloud.</summary>
    public int Rejected { get; }

    /// <summary>The pitch along x of the grid that was searched, in µm.</summary>
    public double Dx { get; }

    /// <summary>The pitch along y of the grid that was searched, in µm.</summary>
    public double Dy { get; }
}
