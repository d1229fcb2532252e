using System.Reflection;
using System.Runtime.CompilerServices;

namespace CField.Engine.Execution;

/// <summary>Adds the warnings that any average may deserve.</summary>
internal static class SampleAudit
{
    // Below this, the error of the error passes about a third.
    private const double FewestEffectiveSamples = 20;

    // Large, because many quantities are tested, each against a noisy variance.
    private const double DriftInErrors = 5;

    private const int MostNamed = 30;

    private static readonly ConditionalWeakTable<Type, PluginAttribute> Declarations = [];

    /// <summary>
    /// Measures a sample. No sweep point can make an observable apply to images, so that is a failure.
    /// </summary>
    public static void Measure(IObservable observable, Sample sample, Measurements into)
    {
        try
        {
            Require(observable, sample.Gas);
            observable.Measure(sample, into);
        }
        catch (NotApplicableException reason) when (sample.Image is not null)
        {
            throw new StepFailedException($"it can measure nothing here: {reason.Message}");
        }
    }

    /// <exception cref="NotApplicableException">The gas is not what a plugin assumes.</exception>
    public static void Require(object plugin, Gas? gas)
    {
        var declared = Declarations.GetValue(plugin.GetType(), type =>
            type.GetCustomAttribute<PluginAttribute>() ?? new("", "")
        );
        if (declared.Assumes != Assumptions.None)
        {
            gas?.Require(declared.Assumes, declared.Instead);
        }

        if (declared.Name.Length > 0)
        {
            Previews.RequireOneField(declared, gas);
        }
    }

    /// <exception cref="StepFailedException">The observable skipped every sample.</exception>
    public static void RequireSamples(Averages averages, IReadOnlyList<MeasuredBlock> blocks)
    {
        if (averages.Count == 0)
        {
            var skipped = new StepResult();
            AddGaps(skipped, averages, blocks);
            throw new StepFailedException($"no sample could be measured. {string.Join(' ', skipped.Warnings)}");
        }
    }

    /// <summary>Names the samples that an observable skipped, and counts numbers that were not finite.</summary>
    public static void AddGaps(StepResult result, Averages averages, IReadOnlyList<MeasuredBlock> blocks)
    {
        var skippedSamples = blocks.SelectMany(block => block.Skipped);
        foreach (var skipped in skippedSamples.GroupBy(sample => sample.Reason, sample => sample.Name))
        {
            var more = skipped.Count() > MostNamed ? $" and {skipped.Count() - MostNamed} more" : "";
            var text = $"Left out {string.Join(", ", skipped.Take(MostNamed))}{more}: {skipped.Key.TrimEnd('.')}.";
            result.Warnings.Add(text);
            result.Omissions.Add(text);
        }

        foreach (var name in averages.Tracks.Where(track => track.Axis is null).Select(track => track.Label.Name))
        {
            var parts = blocks.SelectMany(block => block.Tracks).Where(track => track.Label.Name == name);
            var gaps = parts.Sum(track => track.Gaps);
            if (gaps > 0)
            {
                result.Warnings.Add(
                    $"{name} was not finite in {gaps} of {averages.Count} samples, which are left out of its mean."
                );
            }
        }
    }

    /// <summary>Warns of a run that is too short, or still drifts.</summary>
    public static void AddDoubts(StepResult result, Gas? gas)
    {
        var varying = result.Values.Where(value => gas?.Stationary == true && Varies(value.Estimate)).ToList();
        if (varying.FindAll(value => value.Estimate.EffectiveSamples < FewestEffectiveSamples) is { Count: > 0 } scarce)
        {
            var fewest = Math.Max(1, Math.Floor(scarce.Min(value => value.Estimate.EffectiveSamples)));
            result.Warnings.Add(
                $"The run is too short for {Names(scarce)}: it is worth about {fewest} independent samples, "
                    + "so the error itself is uncertain. Raise 'samples' or 'duration'."
            );
        }

        if (varying.FindAll(value => value.Estimate.Shifts.Values.Any(Drifts)) is { Count: > 0 } drifting)
        {
            result.Warnings.Add(
                "The gas may not be in equilibrium: the first quarter of the run differs from the last half in "
                    + $"{Names(drifting)}. Raise 'warmUp' or 'samples'."
            );
        }
    }

    /// <summary>
    /// The warning of a short run for what is worked out from means: curves, fits and general steps. It is made as
    /// the output is written, from the effective sample counts that every stored estimate carries.
    /// </summary>
    public static IEnumerable<string> ShortRunWarnings(PlannedTask task, StepResult result, RunState run)
    {
        // A fit of simulations adds up many runs, so the shortest says little. Its data warn for themselves.
        if (task.Recipe.Plugin.Info.Declaration.AsksForPoints)
        {
            yield break;
        }

        var scarce = new List<string>();
        if (task.Kind == PluginKind.Fitter || task.Kind == PluginKind.Step)
        {
            scarce.AddRange(result.Values.Where(value => IsScarce(value.Estimate)).Select(value => value.Label.Name));
        }

        if (task.Kind == PluginKind.Observable || task.Kind == PluginKind.Step)
        {
            var curves = result.Tables.SelectMany(table => table.Columns);
            scarce.AddRange(curves.Where(IsScarce).Select(curve => curve.Label.Name));
        }

        // The mean over a gas that changes on purpose is no estimate of anything. A user's own shots are an ensemble.
        if (scarce.Count > 0 && (run.AsInput(task).Gas?.Stationary == true || !ComesFromSimulation(task)))
        {
            yield return $"The run is too short for {string.Join(", ", scarce.Distinct())}: it is worth fewer than "
                + $"{FewestEffectiveSamples} independent samples, so the errors may be much too small. "
                + "Raise 'samples'.";
        }
    }

    private static bool ComesFromSimulation(PlannedTask task) =>
        task.Kind == PluginKind.Simulation || task.Inputs.Exists(ComesFromSimulation);

    // A conserved number wanders only by round-off, which says nothing about the run.
    private static bool Varies(Estimate estimate) =>
        estimate is { HasValue: true, IsExact: false } && !(estimate.Error <= 1e-6 * Math.Abs(estimate.Value));

    // Each point's count is noisy, so the least of a long curve would raise false alarms. A quarter must be scarce.
    private static bool IsScarce(Column curve) =>
        curve.Cells.Count(IsScarce) is > 0 and var scarce && 4 * scarce > curve.Cells.Count(Varies);

    // One sample has a note of its own, and the scatter of independent runs is a fair error however few they are.
    private static bool IsScarce(Estimate estimate) =>
        estimate.EffectiveSamples < FewestEffectiveSamples
        && estimate.Shifts.Any(set => set.Value.Length > 1 && !SampleOrigins.IsIndependent(set.Key))
        && Varies(estimate);

    private static string Names(IEnumerable<Quantity> values) =>
        string.Join(", ", values.Select(value => value.Label.Name));

    // A replica's shift is proportional to its block's deviation from the mean, so the shifts show a drift in any
    // derived quantity.
    private static bool Drifts(double[] shifts)
    {
        if (shifts.Length < Blocks.Most / 2)
        {
            return false;
        }

        double[] early = shifts[..(shifts.Length / 4)],
            late = shifts[(shifts.Length / 2)..];
        var varianceOfLateMean = Autocorrelation.JackknifeVariance(late) / Math.Pow(late.Length - 1, 2);
        var uncorrelated = shifts.Sum(shift => shift * shift);

        // A rare event makes the parts differ too, but leaves successive blocks uncorrelated.
        return Math.Pow(early.Average() - late.Average(), 2) > DriftInErrors * DriftInErrors * 3 * varianceOfLateMean
            && Autocorrelation.JackknifeVariance(shifts) > 2 * uncorrelated;
    }
}
