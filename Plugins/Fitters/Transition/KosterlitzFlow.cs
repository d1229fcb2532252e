using MathNet.Numerics.LinearAlgebra;
using Numbers = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace CField.Fitters;

/// <summary>The superfluid density in one box at one temperature.</summary>
/// <param name="Sites">The lattice's number of sites, which tells the boxes apart.</param>
/// <param name="Side">L/λ.</param>
/// <param name="Mu">μ/(g·T), in which the distance from the transition is linear.</param>
/// <param name="Stiffness">f = ρ_s·λ²/4.</param>
/// <param name="PhaseSpaceDensity">n·λ².</param>
internal sealed record FlowPoint(int Sites, double Side, double Mu, Estimate Stiffness, Estimate PhaseSpaceDensity);

/// <summary>
/// A fit of Kosterlitz's renormalisation flow to all boxes and temperatures at once:
///     df/d(ln L) = −4f²·(1/f + ln f − κ),    κ = 1 + slope·(μ − μ_c)/(g·T).
/// κ does not depend on L, and is 1 at the transition, where
///     f = 1 + 1/(2·ln(L/L₀)).
/// In the smallest box f is a parabola.
/// </summary>
internal sealed class KosterlitzFlow
{
    public const int Unknowns = 5;

    private const int FlowSteps = 24;
    private const int MostIterations = 60;

    private readonly IReadOnlyList<FlowPoint> points;
    private readonly double smallest;
    private readonly double middle;
    private readonly FlowParameters best;

    private KosterlitzFlow(IReadOnlyList<FlowPoint> points)
    {
        this.points = points;
        smallest = points.Min(point => point.Side);
        middle = points.Average(point => point.Mu);
        double[] mus = [.. points.Select(point => point.Mu)];
        double[] measured = [.. points.Select(point => point.Stiffness.Value)];

        // Gauss-Newton steps, halved at first, from the universal slope and a typical f.
        var typical = points.Average(point => point.Stiffness.Value);
        var guess = new FlowParameters(CriticalMu: middle, Slope: 0.6, Constant: typical, Linear: 2, Quadratic: 0);
        var unknowns = guess.ToVector();
        var step = unknowns;
        for (var iteration = 0; iteration < MostIterations && step.L2Norm() > 1e-9; iteration++)
        {
            step = Solver(unknowns, mus) * Residuals(unknowns, mus, measured);
            unknowns += (iteration < 8 ? 0.5 : 1) * step;
        }

        best = FlowParameters.Of(unknowns);
        Converged = step.L2Norm() < 1e-5 && best.Slope > 0;
        var residuals = Residuals(unknowns, mus, measured);
        ChiSquared = residuals.Zip(points, (residual, point) => residual * residual * Weight(point)).Sum();

        // A replica lies so close to the fit that one more step takes it there.
        var solver = Solver(unknowns, mus);

        CriticalMu = Estimate.Derive([.. points.Select(point => point.Stiffness)], replica =>
            FlowParameters.Of(unknowns + solver * Residuals(unknowns, mus, replica)).CriticalMu
        );
    }

    /// <summary>μ_c/(g·T).</summary>
    public Estimate CriticalMu { get; }

    public double ChiSquared { get; }

    private bool Converged { get; }

    /// <summary>Null if the points do not determine the fit.</summary>
    public static KosterlitzFlow? Fit(IReadOnlyList<FlowPoint> points)
    {
        var sizes = points.GroupBy(point => point.Sites).Count(size => size.Count() >= 3);
        try
        {
            return sizes >= 2 && new KosterlitzFlow(points) is { Converged: true } flow ? flow : null;
        }
        catch (ArgumentException)
        {
            // The matrix of a step was singular.
            return null;
        }
    }

    /// <summary>The fitted f at the transition, in a box of this side.</summary>
    public double AtTransition(double side) => Stiffness(best, side, best.CriticalMu);

    private static double Weight(FlowPoint point) => Math.Pow(point.Stiffness.Error, -2);

    private double Stiffness(FlowParameters flow, double side, double mu)
    {
        var kappa = 1 + flow.Slope * (mu - flow.CriticalMu);
        double Rate(double f) => f > 0 ? -4 * f * (1 + f * (Math.Log(f) - kappa)) : 0;

        // From the parabola in the smallest box, by the midpoint rule in ln L.
        var f = flow.Constant + (mu - middle) * (flow.Linear + (mu - middle) * flow.Quadratic);
        var step = Math.Log(side / smallest) / FlowSteps;
        for (var i = 0; i < FlowSteps; i++)
        {
            f += step * Rate(f + step / 2 * Rate(f));
        }

        return f;
    }

    private Numbers Residuals(Numbers unknowns, double[] mus, double[] measured) =>
        CreateVector.Dense(mus.Length, i =>
            measured[i] - Stiffness(FlowParameters.Of(unknowns), points[i].Side, mus[i])
        );

    private Matrix<double> Solver(Numbers unknowns, double[] mus)
    {
        const double Nudge = 1e-6;
        double Slope(int point, int unknown)
        {
            var moved = unknowns.Clone();
            moved[unknown] += Nudge;
            var side = points[point].Side;
            var mu = mus[point];
            return (Stiffness(FlowParameters.Of(moved), side, mu) - Stiffness(FlowParameters.Of(unknowns), side, mu))
                / Nudge;
        }

        var design = points.Select((_, i) => Enumerable.Range(0, Unknowns).Select(j => Slope(i, j)).ToArray());
        return LeastSquares.Solver(design, points.Select(Weight));
    }

    /// <summary>The unknowns: where and how fast κ passes 1, and the parabola of f in the smallest box.</summary>
    private readonly record struct FlowParameters(
        double CriticalMu,
        double Slope,
        double Constant,
        double Linear,
        double Quadratic
    )
    {
        public static FlowParameters Of(Numbers p) => new(p[0], p[1], p[2], p[3], p[4]);

        public Numbers ToVector() => CreateVector.DenseOfArray([CriticalMu, Slope, Constant, Linear, Quadratic]);
    }
}
