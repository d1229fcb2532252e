using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// The transition of the infinite gas, from how ρ_s flows with the box: see <see cref="KosterlitzFlow"/>.
/// </summary>
[Plugin(
    "finite-size-scaling",
    "Finds T_KT of the infinite gas from the superfluid density in several boxes, by Kosterlitz's flow equations.",
    ResultsVersion = 1,
    Method = "The transition of the infinite gas comes from a fit of Kosterlitz's flow equations to the superfluid "
        + "density in all boxes.",
    Reference = "N. Prokof'ev, O. Ruebenacker and B. Svistunov, Phys. Rev. Lett. 87, 270402 (2001)"
)]
internal sealed class FiniteSizeScaling : IStep
{
    // The flow equations hold while vortex pairs are rare and ρ_s·λ²/4 is near 1.
    private const double LeastStiffness = 0.85;
    private const double MostStiffness = 1.8;

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var all = inputs.Select(Read).ToList();
        var gas = inputs[0].Gas!;
        if (inputs.Any(input => input.Gas!.Coupling != gas.Coupling))
        {
            throw new InputException("it fits one coupling at a time; gather only boxes and temperatures", "over");
        }

        var points = all.FindAll(point =>
            point.Stiffness is { Value: > LeastStiffness and < MostStiffness, Error: > 0 }
        );
        var flow = KosterlitzFlow.Fit(points);
        var phaseSpaceDensity = flow is null
            ? Estimate.None("the fit needs two boxes with three temperatures each where ρ_s·λ² is between 3.4 and 7.2")
            : PhaseSpaceDensityAt(flow.CriticalMu, all);

        var result = new StepResult();
        var degeneracyTemperature = inputs.Average(input => InfiniteGas.DegeneracyTemperature(input.Gas));
        result.Add("T_KT [nK]", degeneracyTemperature / phaseSpaceDensity);
        result.Add(Quantities.CriticalPhaseSpaceDensity, phaseSpaceDensity);
        result.Add("T_KT_infinite [nK]", degeneracyTemperature / InfiniteGas.CriticalPhaseSpaceDensity(gas));
        result.Add("n_lambda2_infinite", InfiniteGas.CriticalPhaseSpaceDensity(gas));
        if (flow is not null)
        {
            result.Add(new("mu_c_over_T", Symbol: "μ_{c}/T"), gas.EffectiveCoupling!.Value * flow.CriticalMu);
            result.Add("n_lambda2_size_shift", ShiftWithoutSmallest(points, all, phaseSpaceDensity));
            AddGoodnessOfFit(flow, points, result);
            ShowCriticalFlow(flow, points, result);
        }

        return result;
    }

    private static FlowPoint Read(StepInput input)
    {
        if (
            input.Gas is not { EffectiveCoupling: > 0 and var g, Temperature: { } temperature, Lattice: { } sites } gas
            || input.Find(Quantities.SuperfluidPhaseSpaceDensity) is not { } superfluid
            || gas.Mu is not { } mu
        )
        {
            throw new NotApplicableException(
                "it needs 'helicity' of interacting lattice gases, over box and temperature"
            );
        }

        // The side counts in thermal wavelengths, in which gases at different temperatures are alike.
        var side = Math.Sqrt(gas.Box.Area) / gas.ThermalWavelength!.Value;

        // μ/(g·T).
        var scaledMu = mu / (g * temperature);
        var phaseSpaceDensity = GasScales.Require(input).PhaseSpaceDensity;
        return new(sites.Columns * sites.Rows, side, scaledMu, superfluid.Estimate / 4, phaseSpaceDensity);
    }

    // A parabola through one box's values against μ, read at the transition.
    private static Estimate Interpolate(Estimate at, List<FlowPoint> box, Func<FlowPoint, Estimate> quantity)
    {
        // Points further than about 0.1 in μ/(g·T) hardly count.
        var weights = box.ConvertAll(point => 1 / (1 + Math.Pow((point.Mu - at.Value) / 0.1, 4)));
        double Intercept(double criticalMu, double[] values)
        {
            var offsets = box.Select(point => point.Mu - criticalMu);
            return LeastSquares.Polynomial(2, offsets, weights).Apply(values)[0];
        }

        return Estimate.Derive([at, .. box.Select(quantity)], replica =>
            Intercept(criticalMu: replica[0], values: replica[1..])
        );
    }

    private static List<List<FlowPoint>> Boxes(IEnumerable<FlowPoint> points) =>
        [.. points.GroupBy(point => point.Sites).OrderBy(box => box.Key).Select(box => box.ToList())];

    // n(μ) hardly depends on the box, and the largest is taken.
    private static Estimate PhaseSpaceDensityAt(Estimate mu, List<FlowPoint> all) =>
        Interpolate(mu, Boxes(all).Last(box => box.Count >= 3), point => point.PhaseSpaceDensity);

    private static Estimate ShiftWithoutSmallest(
        List<FlowPoint> points,
        List<FlowPoint> all,
        Estimate phaseSpaceDensity
    ) =>
        KosterlitzFlow.Fit([.. Boxes(points).Skip(1).SelectMany(box => box)]) is { } without
            ? PhaseSpaceDensityAt(without.CriticalMu, all) - phaseSpaceDensity
            : Estimate.None("it needs three boxes");

    private static void AddGoodnessOfFit(KosterlitzFlow flow, List<FlowPoint> points, StepResult result)
    {
        var freedom = points.Count - KosterlitzFlow.Unknowns;
        result.Add("chi2", flow.ChiSquared).Add("dof", freedom);
        result.Notes.Add("n_lambda2_size_shift is how far n·λ² moves without the smallest box: a test of its size.");
        if (flow.ChiSquared > ChiSquared.InvCDF(freedom, 0.995))
        {
            result.Warnings.Add(
                Invariant($"χ² is {flow.ChiSquared:G3} for {freedom} degrees of freedom, so the error is too small. ")
                    + "Raise 'box' or 'samples'."
            );
        }

        var mu = flow.CriticalMu.Value;
        if (points.All(point => point.Mu < mu) || points.All(point => point.Mu > mu))
        {
            result.Warnings.Add(
                "The transition lies outside the temperatures that were run. Widen the sweep of 'temperature'."
            );
        }
    }

    private static void ShowCriticalFlow(KosterlitzFlow flow, List<FlowPoint> points, StepResult result)
    {
        var boxes = Boxes(points).FindAll(box => box.Count >= 3);
        var sides = boxes.ConvertAll(box => box.Average(point => point.Side));
        var stiffness = boxes.ConvertAll(box => 4 * Interpolate(flow.CriticalMu.Value, box, point => point.Stiffness));
        var line = Generate.LogSpaced(50, Math.Log10(sides[0]), Math.Log10(4 * sides[^1]));
        var side = new Label("L_over_lambda", Symbol: "L/λ");
        var superfluid = Quantities.SuperfluidPhaseSpaceDensity;
        result.Tables.Add(new("data", [Column.Exact(side, sides), new(superfluid, stiffness)]));
        result.Tables.Add(
            new(
                "model",
                [Column.Exact(side, line), Column.Exact(superfluid, line.Select(l => 4 * flow.AtTransition(l)))]
            )
        );
    }
}
