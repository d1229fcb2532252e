using CField.Terms;

namespace CField.Tests.Terms;

/// <summary>The built-in terms for rubidium, two that a user might write, and slow, plain forms of them.</summary>
internal static class SomeTerms
{
    public static readonly Units Rubidium = Units.Rubidium87;

    public static ITerm DipolarPlugin(double g, double width, double degrees = 0, bool? isolated = null) =>
        new Dipolar(
            new()
            {
                G = g,
                Width = width,
                Tilt = degrees * Math.PI / 180,
                Isolated = isolated,
            }
        );

    /// <summary>Ω is in working units.</summary>
    public static ITerm RotationPlugin(double omega) =>
        new Rotation(new() { Frequency = 1000 * omega / Rubidium.Millisecond / (2 * Math.PI) });

    public static ITerm LocalPlugin(string formula) => new LocalEnergyFormula(new() { Value = formula });

    public static EquationTerm Bound(this ITerm term) => term.For(new(Rubidium)).Tried(Box.Square(10), Rubidium);

    public static ITerm AsPlugin(this EquationTerm term) => new Given(term);

    /// <summary>E = c·∫n^2.5, in nK, as a field term.</summary>
    public static FieldTerm Stiff(double c) =>
        new(sites =>
            (psi, _, force) =>
            {
                var energy = 0.0;
                for (var i = 0; i < psi.Length; i++)
                {
                    var n = FieldEnergy.Dot(psi[i], psi[i]);
                    energy += c * Math.Pow(n, 2.5) * Cell(sites);
                    force[i] = 2.5 * c * Math.Pow(n, 1.5) * psi[i];
                }

                return energy;
            }
        );

    /// <summary>E = −v·P_x, a frame that moves, with v in working units. It depends on the phase.</summary>
    public static FieldTerm Drifting(double v) =>
        new(sites =>
        {
            var box = new Box(-2 * sites.X[0], -2 * sites.Y[0]);
            var basis = ModeBasis.Lattice(box, sites.X.Length, sites.Y.Length);
            return (psi, _, force) =>
            {
                var grid = new Grid<Complex>(box, sites.X.Length, sites.Y.Length, psi.ToArray());
                var pushed = Filtered(grid, basis, (kx, _) => -v * Rubidium.Nanokelvin * kx);
                pushed.CopyTo(force);
                return grid.Values.Zip(pushed, FieldEnergy.Dot).Sum() * Cell(sites);
            };
        });

    public static Complex[] Filtered(Grid<Complex> grid, ModeBasis basis, Func<double, double, double> weight)
    {
        var modes = grid.ToModes(basis);
        Complex[] weighted = [.. modes.Amplitudes.Select((c, i) => c * weight(basis.Kx[i], basis.Ky[i]))];
        return new ModeField(basis, weighted).ToGrid(grid.Columns, grid.Rows).Values;
    }

    public static ModeField OnSites(ModeBasis basis, Func<double, double, Complex> psi)
    {
        var (columns, rows) = basis.Sites.Value;
        var sites = PotentialPoints.OfGrid(basis.Box, columns, rows, 0, Rubidium);
        Complex[] values = [.. from y in sites.Y from x in sites.X select psi(x, y)];
        return new Grid<Complex>(basis.Box, columns, rows, values).ToModes(basis);
    }

    private static double Cell(PotentialPoints sites) => (sites.X[1] - sites.X[0]) * (sites.Y[1] - sites.Y[0]);

    private sealed class Given(EquationTerm term) : ITerm
    {
        public EquationTerm For(TermSetting setting) => term;
    }
}
