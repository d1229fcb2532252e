namespace CField.Numerics;

/// <summary>
/// The thermal atoms of a turning frame drift at v = Ω × r, and a lattice's zone does not move with them. Its classical
/// atoms, T/(q²/2 + Δ) with q = k − v, then fill a rectangle that lies off centre. All is in working units.
/// </summary>
/// <param name="model">The I-region model.</param>
/// <param name="sites">A grid of the lattice's sites.</param>
/// <param name="temperature">T.</param>
/// <param name="rotation">Ω.</param>
public sealed class DriftingZone(ILocalIRegionModel model, Grid<double> sites, double temperature, double rotation)
{
    private const int Angles = 96;

    // Only in the empty corners of a box can the drift pass the zone's edge.
    private const double FastestDrift = 0.95;

    // 1 if the model takes the classical atoms out again, and 0 if it leaves them.
    private readonly double matching =
        model.ExtraOccupation(1, inCField: false) - model.ExtraOccupation(1, inCField: true);

    /// <summary>
    /// What the I-region gains at a site of this gap: atoms, and their current along v as seen from the frame.
    /// </summary>
    public (double Density, double Current) At(int site, double gap)
    {
        var (edgeX, edgeY) = (Math.PI / sites.Dx, Math.PI / sites.Dy);
        var vx = Math.Clamp(
            -rotation * (site / sites.Columns - sites.Rows / 2.0) * sites.Dy,
            -FastestDrift * edgeX,
            FastestDrift * edgeX
        );
        var vy = Math.Clamp(
            rotation * (site % sites.Columns - sites.Columns / 2.0) * sites.Dx,
            -FastestDrift * edgeY,
            FastestDrift * edgeY
        );
        var (scale, atoms, current) = (Math.Sqrt(2 * gap) + 1e-9, 0.0, 0.0);

        // Each ray from q = 0 is integrated out to the edge.
        for (var angle = 0; angle < Angles; angle++)
        {
            var (sin, cos) = double.SinCosPi(2 * (angle + 0.5) / Angles);
            double Reach(double x, double y) =>
                Math.Min((Math.CopySign(edgeX, cos) - x) / cos, (Math.CopySign(edgeY, sin) - y) / sin);
            var (moved, still) = (Reach(vx, vy), Reach(0, 0));
            atoms += Math.Log((2 * gap + moved * moved) / (2 * gap + still * still));
            current += 2 * (moved - scale * Math.Atan(moved / scale)) * (vx * cos + vy * sin);
        }

        var weight = -matching * temperature / (2 * Math.PI * Angles);
        return (weight * atoms, vx == 0 && vy == 0 ? 0 : weight * current / double.Hypot(vx, vy));
    }
}
