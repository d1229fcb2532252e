using static System.FormattableString;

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

    // A winding of this weight, in either sense, is in a tenth of the samples.
    private const double NotableWinding = 0.05;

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
        return cField + iRegion > Criticality.CriticalDegeneracy(dynamics.Coupling);
    }

    /// <summary>
    /// Whether a uniform superfluid's box is so long that the phase winds along it, and slips, in equilibrium. A
    /// winding w has the weight exp(−π·ρ_s·λ²·w²·short/long), and ρ_s·λ² is about n·λ² − 3, and at least 4.
    /// </summary>
    public static bool AreThermalIn(Gas gas)
    {
        var degeneracy = 2 * Math.PI * gas.Density / gas.Temperature ?? 0;
        var weight = Math.Exp(-Math.PI * Math.Max(4, degeneracy - 3) / AspectRatio(gas.Box));
        return gas.Cloud is null
            && degeneracy > Criticality.CriticalDegeneracy(gas.EffectiveCoupling ?? 0)
            && weight > NotableWinding;
    }

    public static IEnumerable<string> DoubtsOfShape(Gas gas) =>
        AreThermalIn(gas)
            ?
            [
                Invariant(
                    $"The box is {AspectRatio(gas.Box):G3} times as long as it is wide, so in equilibrium the phase "
                )
                    + "often winds along it. That lowers f_c and f_s below those of a 2D gas. For those, use "
                    + "a square 'box'.",
            ]
            : [];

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

    private static double AspectRatio(Box box) => Math.Max(box.Width, box.Height) / box.ShortSide;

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
