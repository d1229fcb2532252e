using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// Extrapolates n·λ² at the transition to an infinite box and cutoff:
///     n·λ²(L, K) = limit + a/ln²(L/L₀) + b/K².
/// The BKT flow reaches ρ_s·λ² = 4 at the scale L when the distance from the critical point is a/ln²(L/L₀).
/// The modes above the cutoff contribute b/K².
/// </summary>
[Plugin(
    "transition-limit",
    "Extrapolates n·λ² at the transition to an infinite box and cutoff, and gives ln(380/g) beside it.",
    ResultsVersion = 1,
    Assumes = Assumptions.ContactOnly,
    Method = "The transition was extrapolated to an infinite box and cutoff.",
    Reference = "N. Prokof'ev, O. Ruebenacker and B. Svistunov, Phys. Rev. Lett. 87, 270402 (2001)"
)]
internal sealed class TransitionLimit(TransitionLimit.Options options) : IStep
{
    // L₀ is known only in order of magnitude, so the fit is repeated with it this many times shorter and longer.
    private const double CoreFactor = 3;

    private static readonly Label SizeAxis = new("size_term", Symbol: "1/ln^{2}(L/L_{0})");
    private static readonly Label CutoffAxis = new("cutoff_term", "um^2", "1/K^{2}");

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var all = inputs.Select(Read).OfType<TransitionPoint>().ToList();
        if (all.Count == 0)
        {
            throw new NotApplicableException(
                "it needs n_lambda2, box and cutoff: gather a 'crossing' step over box and cutoff"
            );
        }

        var points = all.FindAll(point => point.Value.HasValue);
        var gas = inputs[0].Gas;
        var core = options.CoreLength.In(gas);
        var result = new StepResult();
        if (points.Count < all.Count)
        {
            result.Warnings.Add(
                $"{all.Count - points.Count} of {all.Count} boxes and cutoffs have no transition "
                    + "and are left out of the fit. Widen their sweep of 'temperature'."
            );
        }

        var obstacle = Obstacle(points, core);
        var limit = obstacle is null ? Extrapolate(points, core, result) : Estimate.None(obstacle);
        result.Values.Insert(0, new("n_lambda2_limit", limit));
        return result
            .Add("n_lambda2_infinite", InfiniteGas.CriticalPhaseSpaceDensity(gas))
            .Add("T_KT_limit [nK]", InfiniteGas.DegeneracyTemperature(gas) / limit);
    }

    private static TransitionPoint? Read(StepInput input)
    {
        var transition = input.Find(Quantities.CriticalPhaseSpaceDensity);
        var side = input.Find(Quantities.BoxSide)?.Estimate.Value ?? input.Gas?.Box.ShortSide;
        var cutoff = input.Find(Quantities.Cutoff);
        return transition is null || side is null || cutoff is null
            ? null
            : new(side.Value, cutoff.Estimate.Value, transition.Estimate);
    }

    /// <summary>Why the points cannot be fitted; null if they can.</summary>
    private static string? Obstacle(List<TransitionPoint> points, double core)
    {
        var boxes = points.DistinctBy(point => point.Side).Count();
        var cutoffs = points.DistinctBy(point => point.Cutoff).Count();
        var combinations = points.DistinctBy(point => (point.Side, point.Cutoff)).Count();
        if (boxes < 2 || cutoffs < 2 || combinations < LimitFit.Unknowns)
        {
            return "the fit needs a transition at three points or more, among them two boxes and two cutoffs";
        }

        var leastSide = 2 * CoreFactor * core;
        return points.Exists(point => point.Side < leastSide)
            ? Invariant($"every box must be at least {2 * CoreFactor} core lengths wide, which is {leastSide:G3} um")
            : null;
    }

    private static Estimate Extrapolate(List<TransitionPoint> points, double core, StepResult result)
    {
        double[] cores = [core / CoreFactor, core, core * CoreFactor];
        var fits = Array.ConvertAll(cores, length => LimitFit.Of(points, length));
        var fit = fits[1];
        var freedom = points.Count - LimitFit.Unknowns;
        result
            .Add("n_lambda2_L0_shift", fits.Max(other => Math.Abs(other.Limit.Value - fit.Limit.Value)))
            .Add("chi2", fit.ChiSquared)
            .Add("dof", freedom);
        result.Notes.Add(
            Invariant($"The fit takes L₀ = {core:G3} um; n_lambda2_L0_shift is the most that the limit moves ")
                + Invariant($"with L₀ {CoreFactor} times shorter or longer.")
        );
        if (freedom > 0 && fit.ChiSquared > ChiSquared.InvCDF(freedom, 0.99))
        {
            result.Warnings.Add(
                Invariant($"χ² is {fit.ChiSquared:G3} for {freedom} degrees of freedom: ")
                    + "the points do not follow the fitted form, so the error is too small. Raise 'box' and 'cutoff'."
            );
        }

        // Each view takes the other term out of the data, so that the points fall on one line that meets the axis at
        // the limit.
        AddView(
            "size",
            "model",
            SizeAxis,
            point => point.SizeTerm(core),
            fit.SizeSlope,
            point => fit.CutoffSlope * point.CutoffTerm
        );
        AddView(
            "cutoff",
            "cutoff-model",
            CutoffAxis,
            point => point.CutoffTerm,
            fit.CutoffSlope,
            point => fit.SizeSlope * point.SizeTerm(core)
        );
        result.Tables.Add(
            new(
                "sensitivity",
                [
                    Column.Exact("L0 [um]", cores),
                    new("n_lambda2_limit", [.. fits.Select(other => other.Limit)]),
                    Column.Exact("chi2", fits.Select(other => other.ChiSquared)),
                ]
            )
        );
        return fit.Limit;

        void AddView(
            string name,
            string modelName,
            Label axis,
            Func<TransitionPoint, double> term,
            Estimate slope,
            Func<TransitionPoint, Estimate> otherTerm
        )
        {
            var sorted = points.OrderBy(term).ToList();
            Label corrected = new($"n_lambda2_by_{name}", Symbol: "nλ^{2}");
            result.Tables.Add(
                new(
                    name,
                    [
                        Column.Exact(axis, sorted.Select(term)),
                        new(corrected, [.. sorted.Select(point => point.Value - otherTerm(point))]),
                        Column.Exact(Quantities.BoxSide, sorted.Select(point => point.Side)),
                        Column.Exact(Quantities.Cutoff, sorted.Select(point => point.Cutoff)),
                        new(Quantities.CriticalPhaseSpaceDensity, [.. sorted.Select(point => point.Value)]),
                    ]
                )
            );
            var line = Generate.LinearSpaced(21, 0, term(sorted[^1]));
            result.Tables.Add(
                new(modelName, [Column.Exact(axis, line), new(corrected, [.. line.Select(x => fit.Limit + slope * x)])])
            );
        }
    }

    internal sealed record Options
    {
        [Option(
            "L₀ in the finite-size term 1/ln²(L/L₀): the size of a vortex core, in order of magnitude.",
            Positive = true
        )]
        public Distance CoreLength { get; init; } = new(1, DistanceUnit.HealingLength);
    }
}
