namespace CField.Simulations;

/// <summary>What a superfluid can keep from its preparation for a very long time, as seen in the field smoothed over bound pairs.</summary>
/// <param name="FreeVortices">Whether any vortex survives the smoothing.</param>
/// <param name="Current">Whether there is none, and the phase winds round the box.</param>
internal readonly record struct Defects(bool FreeVortices, bool Current)
{
    private const double WidthInHealingLengths = 12;

    // The smoothed field keeps the modes up to this many inverse widths.
    private const double Reach = 4;

    public bool Any => FreeVortices || Current;

    /// <summary>
    /// Whether equilibrium has neither defect: n·λ² is past the infinite system's ln(380/g). The density counted is the c-field's and
    /// that of a Hartree-Fock gas above the cutoff, corrected for classical occupations, so that the test holds for any cutoff and I-region
    /// model.
    /// </summary>
    public static bool AreUnexpected(Dynamics dynamics, Reservoir reservoir, double density)
    {
        var edge =
            Math.Pow(dynamics.Basis.Cutoff!.Value, 2) / 2
            + 2 * dynamics.Coupling * density
            - reservoir.ChemicalPotential;
        return 2 * Math.PI * density / reservoir.Temperature + Math.Log(reservoir.Temperature / edge)
            > Math.Log(380 / dynamics.Coupling);
    }

    public static Defects In(ModeField field, double coupling)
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
        var psi = new ModeField(coarse, amplitudes).ToGrid(columns, rows);

        // The winding round the box changes from one line to the next only where vortices lie between them.
        int[] alongX = [.. Enumerable.Range(0, rows).Select(y => Winding(x => psi[y, x], columns))];
        int[] alongY = [.. Enumerable.Range(0, columns).Select(x => Winding(y => psi[y, x], rows))];
        var vortices = alongX.Min() != alongX.Max() || alongY.Min() != alongY.Max();
        return new(vortices, !vortices && (alongX[0] != 0 || alongY[0] != 0));
    }

    // Counts the signed crossings of the negative real axis.
    private static int Winding(Func<int, Complex> line, int points)
    {
        var winding = 0;
        for (var i = 0; i < points; i++)
        {
            Complex from = line(i),
                to = line((i + 1) % points);
            var turn = Math.Sign(from.Real * to.Imaginary - from.Imaginary * to.Real);
            var crossing = (from.Imaginary > 0 ? 1 : 0) - (to.Imaginary > 0 ? 1 : 0);
            winding += crossing == turn ? crossing : 0;
        }

        return winding;
    }
}
