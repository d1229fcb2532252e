namespace CField.Simulations;

/// <summary>The atoms near the greatest wave numbers of a field, whose motion the grid does not resolve.</summary>
internal static class ZoneEdge
{
    /// <summary>A share of the atoms that is worth a warning.</summary>
    public const double Notable = 1e-3;

    public const string Warning =
        "Atoms reach the greatest wave numbers that the field has, so their motion is not resolved.";

    // Modes beyond this part of the greatest wave number count as fast.
    private const double FastWaveNumber = 0.8;

    /// <summary>
    /// The greatest wave number that the field holds in every direction; infinite while it is unknown.
    /// </summary>
    public static double GreatestWaveNumber(this Gas gas) =>
        gas.Lattice is var (columns, rows)
            ? Math.PI * Math.Min(columns / gas.Box.Width, rows / gas.Box.Height)
            : gas.Cutoff ?? double.PositiveInfinity;

    /// <summary>The share of the atoms that are in fast modes.</summary>
    public static double Share(ModeField field) => FastModes(field).Sum(mode => mode.Atoms) / field.Norm();

    /// <summary>
    /// Whether the fast modes hold more atoms than thermal or vacuum noise explains. Noise spreads ε_k·|c_k|²
    /// exponentially, with a mean of its median over ln 2. A moving cloud or a Bragg peak fills few modes, and leaves
    /// the median alone.
    /// </summary>
    public static bool IsCrowded(ModeField field)
    {
        var fast = FastModes(field);
        var atoms = fast.Sum(mode => mode.Atoms);
        var notable = Notable * field.Norm();
        if (atoms <= notable)
        {
            return false;
        }

        var energies = fast.ConvertAll(mode => mode.Energy * mode.Atoms);
        energies.Sort();
        var noise = energies[fast.Count / 2] / Math.Log(2) * fast.Sum(mode => 1 / mode.Energy);

        // The median of few modes is rough.
        return atoms - noise * Math.Exp(0.4 + 6 / Math.Sqrt(fast.Count)) > notable;
    }

    private static List<(double Energy, double Atoms)> FastModes(ModeField field)
    {
        var basis = field.Basis;
        List<(double, double)> fast = [];
        for (var i = 0; i < basis.Count; i++)
        {
            var (x, y) = (Math.Abs(basis.Nx[i]) / (double)basis.MaxX, Math.Abs(basis.Ny[i]) / (double)basis.MaxY);
            if ((basis.IsLattice ? Math.Max(x, y) : Math.Sqrt(x * x + y * y)) > FastWaveNumber)
            {
                fast.Add((basis.Energies[i], FieldEnergy.Dot(field.Amplitudes[i], field.Amplitudes[i])));
            }
        }

        return fast;
    }
}
