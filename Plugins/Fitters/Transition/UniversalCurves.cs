using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace CField.Fitters;

/// <summary>
/// The equation of state of the infinite gas, in X = (μ − μ_c)/(g·T) with μ_c/T = (g/π)·ln(13.2/g):
///     n·λ² = ln(380/g) + π·[X + θ(X) − θ(0)],    ρ_s·λ² = 4f(X).
/// N. Prokof'ev and B. Svistunov, Phys. Rev. A 66, 043608 (2002). Their own errors are of order g.
/// Well below μ_c the curve is that of <see cref="HartreeFockGas"/>.
/// </summary>
[Plugin(
    "universal-curves",
    "Sets n·λ² and ρ_s·λ² against μ/T, gathered at one coupling, beside the universal curves and Hartree-Fock theory.",
    ResultsVersion = 1,
    Assumes = Assumptions.Uniform | Assumptions.ContactOnly,
    Method = "The universal curves are those of the infinite, weakly interacting gas.",
    Reference = "N. Prokof'ev and B. Svistunov, Phys. Rev. A 66, 043608 (2002)"
)]
internal sealed class UniversalCurves : IStep
{
    // θ has a closed form from this X on. Hartree-Fock theory is drawn up to the second.
    private const double FirstOrderedX = 0.5;
    private const double LastThermalX = -0.5;
    private const int CurvePoints = 120;

    // Their table of f against X.
    private static readonly double[] TableX =
    [
        0,
        0.0044,
        0.0444,
        0.0944,
        0.2444,
        0.4944,
        0.9944,
        1.9944,
        2.9944,
        3.9944,
    ];
    private static readonly double[] TableF = [1, 1.077, 1.274, 1.433, 1.823, 2.37, 3.348, 5.135, 6.87, 8.58];

    private static readonly Label MuOverT = new("mu_over_T", Symbol: "μ/T");
    private static readonly Label PhaseSpaceDensity = new("phase_space_density", Symbol: "nλ^{2}");
    private static readonly Label Superfluid = Quantities.SuperfluidPhaseSpaceDensity;

    /// <summary>n·λ² for X ≥ 0.5, where θ − (ln θ)/π = X + ln(26.4)/π.</summary>
    public static double OrderedPhaseSpaceDensity(double x, double g)
    {
        double Mismatch(double theta) => theta - Math.Log(theta) / Math.PI - x - Math.Log(26.4) / Math.PI;
        var theta = Brent.FindRoot(Mismatch, 1, 10 + 2 * x, 1e-10);
        return Math.PI * (Criticality.CriticalMu(g) + x + theta);
    }

    /// <summary>n·λ² in Hartree-Fock theory.</summary>
    public static double ThermalPhaseSpaceDensity(double muOverT, double g) =>
        HartreeFockGas.PhaseSpaceDensity(muOverT, g, lowestLog: -30, highestLog: 15, tolerance: 1e-10);

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var couplings = inputs.Select(input => input.Gas?.Coupling).Distinct().ToList();
        if (couplings is not [> 0 and { } g])
        {
            throw new NotApplicableException("it needs results at one positive coupling; gather over μ or T alone");
        }

        var points = inputs.GroupBy(input => string.Join(';', input.Point.Select(axis => axis.Text))).ToList();
        Column Gathered(Label label) =>
            new(label, [.. points.Select(point => Find(point, label) ?? Estimate.None($"no input has {label.Name}"))]);

        var measured = Gathered(MuOverT);
        if (!measured.Cells.All(cell => cell.HasValue))
        {
            throw new NotApplicableException("it needs a 'thermodynamics' step in 'of'");
        }

        // μ_c/T, and X at each point.
        var critical = g * Criticality.CriticalMu(g);
        double[] xs = [.. measured.Values().Select(mu => (mu - critical) / g)];
        double[] grid =
        [
            .. Generate.LinearSpaced(CurvePoints, xs.Min(), xs.Max()).Union(TableX.Where(x => x < xs.Max())).Order(),
        ];
        double PhaseSpaceDensityAt(double x) =>
            x <= LastThermalX ? ThermalPhaseSpaceDensity(critical + g * x, g)
            : x >= FirstOrderedX ? OrderedPhaseSpaceDensity(x, g)
            : double.NaN;

        var stiffness = Interpolate.Linear(TableX, TableF);
        List<Column> theory =
        [
            Column.Exact(MuOverT, grid.Select(x => critical + g * x)),
            Column.Exact(PhaseSpaceDensity, grid.Select(PhaseSpaceDensityAt)),
            Column.Exact(
                Superfluid,
                grid.Select(x => x >= 0 && x <= TableX[^1] ? 4 * stiffness.Interpolate(x) : double.NaN)
            ),
        ];
        var result = new StepResult();
        result.Tables.Add(new("data", [measured, Gathered(PhaseSpaceDensity), Gathered(Superfluid)]));
        result.Tables.Add(new("model", theory));
        return result.Add(new("mu_c_over_T", Symbol: "μ_{c}/T"), critical);
    }

    private static Estimate? Find(IEnumerable<StepInput> inputs, Label label) =>
        inputs.Select(input => input.Find(label)?.Estimate).FirstOrDefault(found => found is not null);
}
