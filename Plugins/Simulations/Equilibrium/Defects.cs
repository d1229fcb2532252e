namespace CField.Simulations;

/// <summary>
/// What a superfluid can keep from its preparation for a very long time, as seen in the field smoothed over bound
/// pairs.
/// </summary>
/// <param name="FreeVortices">Whether any vortex survives the smoothing.</param>
/// <param name="Current">Whether there is none, and the phase winds round the box.</param>
internal readonly record struct Defects(bool FreeVortices, bool Current)
{
    private const double WidthInHealingLengths = 12;

    // The smoothed field keeps the modes up to this many inverse widths.
    private const double Reach = 4;

    public bool Any => FreeVortices || Current;

    /// <summary>
    /// Whether equilibrium has neither defect, because n·λ² is past the infinite gas's transition:
    ///     n_C·λ² + ln(T/E_K) > ln(380/g),    E_K = K²/2 + 2g·n_C − μ_C.
    /// The logarithm counts a Hartree-Fock gas above the cutoff, corrected for classical occupations, so that the test
    /// holds for any cutoff and I-region model.
    /// </summary>
    public static bool AreUnexpected(Dynamics dynamics, Reservoir reservoir, double density)
    {
        var kinetic = Math.Pow(dynamics.Basis.Cutoff!.Value, 2) / 2;
        var energyAtCutoff = kinetic + 2 * dynamics.Coupling * density - reservoir.ChemicalPotential;
        var cField = 2 * Math.PI * density / reservoir.Temperature;
        var iRegion = Math.Log(reservoir.Temperature / energyAtCutoff);
        return cField + iRegion > Math.Log(380 / dynamics.Coupling);
    }

    public static Defects In(ModeField field, double coupling)
    {
        var psi = Smoothed(field, coupling);
        int AlongRow(int y) => VortexViews.Winding([.. Enumerable.Range(0, psi.Columns).Select(x => psi[y, x])]);
        int AlongColumn(int x) => VortexViews.Winding([.. Enumerable.Range(0, psi.Rows).Select(y => psi[y, x])]);

        // The winding round the box changes from one line to the next only where vortices lie between them.
        int[] alongX = [.. Enumerable.Range(0, psi.Rows).Select(AlongRow)];
        int[] alongY = [.. Enumerable.Range(0, psi.Columns).Select(AlongColumn)];
        var vortices = alongX.Min() != alongX.Max() || alongY.Min() != alongY.Max();
        var winds = alongX[0] != 0 || alongY[0] != 0;
        return new(FreeVortices: vortices, Current: winds && !vortices);
    }

    // c_k → c_k·exp(−k²·width²/2).
    private static Grid<Complex> Smoothed(ModeField field, double coupling)
    {
        var box = field.Basis.Box;
        var width = Math.Min(box.ShortSide / 8, WidthInHealingLengths / Math.Sqrt(coupling * field.Norm() / box.Area));
        var zone = 2 * Math.PI * Math.Min((field.Basis.MaxX - 1) / box.Width, (field.Basis.MaxY - 1) / box.Height);
        var coarse = ModeBasis.Circle(box, Math.Min(field.Basis.Cutoff ?? zone, Reach / width));
        var amplitudes = new Complex[coarse.Count];
        for (var i = 0; i < coarse.Count; i++)
        {
            amplitudes[i] =
                field.Amplitudes[field.Basis.IndexOf(coarse.Nx[i], coarse.Ny[i])]
                * Math.Exp(-coarse.Energies[i] * width * width);
        }

        var (columns, rows) = coarse.AliasFreeGrid();
        return new ModeField(coarse, amplitudes).ToGrid(columns, rows);
    }
}
