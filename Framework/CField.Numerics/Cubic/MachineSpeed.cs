namespace CField.Numerics;

/// <summary>How fast this machine is, for estimates of run time.</summary>
public static class MachineSpeed
{
    /// <summary>The seconds that one thread takes for <see cref="CubicTerm{T}.Apply"/> in double precision, for a box in µm and a cutoff in 1/µm.</summary>
    public static double SecondsPerCubicTerm(Box box, double cutoff)
    {
        var points = (2 * cutoff * box.Width / Math.PI + 8) * (2 * cutoff * box.Height / Math.PI + 8);
        return 1e-10 * points * Math.Log2(points);
    }
}
