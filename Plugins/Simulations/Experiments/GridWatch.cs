namespace CField.Simulations;

/// <summary>Notices when a cold gas outgrows its box or its modes.</summary>
internal static class GridWatch
{
    private const string Fast = "share_of_fast_atoms";
    private const string Edge = "density_at_the_edge";

    // Modes beyond this part of the greatest wave number count as fast.
    private const double FastWaveNumber = 0.8;

    // A share counts if its mean over the run passes this, and has grown tenfold.
    private const double Notable = 1e-3;

    public static Dictionary<string, double> Log(ModeField field) =>
        new()
        {
            [SampleLog.Number] = field.Norm(),
            [Fast] = FastShare(field),
            [Edge] = EdgeDensity(field),
        };

    public static void AddWarnings(ModeField first, Averages log, bool isCloud, StepResult result)
    {
        if (log[Fast].Value > Math.Max(Notable, 10 * FastShare(first)))
        {
            result.Warnings.Add(
                "Atoms reach the greatest wave numbers that the field has, so the motion is not resolved. "
                    + "Give the source a finer 'spacing' or a higher 'cutoff'."
            );
        }

        if (isCloud && log[Edge].Value > Math.Max(Notable, 10 * EdgeDensity(first)))
        {
            result.Warnings.Add(
                "The cloud reaches the edge of the box, and comes back on its other side. "
                    + "Give the source a larger 'box'."
            );
        }
    }

    private static double FastShare(ModeField field)
    {
        var basis = field.Basis;
        double fast = 0;
        for (var i = 0; i < basis.Count; i++)
        {
            var (x, y) = (Math.Abs(basis.Nx[i]) / (double)basis.MaxX, Math.Abs(basis.Ny[i]) / (double)basis.MaxY);
            var reach = basis.IsLattice ? Math.Max(x, y) : Math.Sqrt(x * x + y * y);
            fast += reach > FastWaveNumber ? FieldEnergy.Dot(field.Amplitudes[i], field.Amplitudes[i]) : 0;
        }

        return fast / field.Norm();
    }

    /// <summary>The mean density along the box's edges, over that in the whole box.</summary>
    private static double EdgeDensity(ModeField field)
    {
        // At x = 0, ψ's modes along y are the sums of c_k over k_x; and likewise at y = 0.
        var basis = field.Basis;
        var (left, bottom) = (new Complex[2 * basis.MaxY + 1], new Complex[2 * basis.MaxX + 1]);
        for (var i = 0; i < basis.Count; i++)
        {
            left[basis.Ny[i] + basis.MaxY] += field.Amplitudes[i];
            bottom[basis.Nx[i] + basis.MaxX] += field.Amplitudes[i];
        }

        return left.Concat(bottom).Sum(c => FieldEnergy.Dot(c, c)) / (2 * field.Norm());
    }
}
