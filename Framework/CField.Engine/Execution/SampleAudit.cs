namespace CField.Engine.Execution;

/// <summary>Adds the warnings that any average may deserve.</summary>
internal static class SampleAudit
{
    // Below this, the error of the error passes about a third.
    private const double FewestEffectiveSamples = 20;

    // Large, because many quantities are tested, each against a noisy variance.
    private const double DriftInErrors = 5;

    private const int MostNamed = 30;

    /// <summary>Names the samples that an observable skipped, and counts numbers that were not finite.</summary>
    public static void AddGaps(StepResult result, Averages averages, IReadOnlyList<MeasuredBlock> blocks)
    {
        foreach (
            var skipped in blocks
                .SelectMany(block => block.Skipped)
                .GroupBy(sample => sample.Reason, sample => sample.Name)
        )
        {
            var more = skipped.Count() > MostNamed ? $" and {skipped.Count() - MostNamed} more" : "";
            result.Warnings.Add(
                $"Left out {string.Join(", ", skipped.Take(MostNamed))}{more}: {skipped.Key.TrimEnd('.')}."
            );
        }

        foreach (var name in averages.Tracks.Where(track => track.Axis is null).Select(track => track.Label.Name))
        {
            if (
                blocks
                    .SelectMany(block => block.Tracks)
                    .Where(track => track.Label.Name == name)
                    .Sum(track => track.Gaps)
                is > 0
                    and var gaps
            )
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
        // A conserved number wanders only by round-off, which says nothing about the run.
        var varying = result
            .Values.Where(value =>
                gas?.Stationary == true
                && value.Estimate is { HasValue: true, IsExact: false } estimate
                && !(estimate.Error <= 1e-6 * Math.Abs(estimate.Value))
            )
            .ToList();
        if (varying.FindAll(value => value.Estimate.EffectiveSamples < FewestEffectiveSamples) is { Count: > 0 } scarce)
        {
            var fewest = Math.Max(1, Math.Floor(scarce.Min(value => value.Estimate.EffectiveSamples)));
            result.Warnings.Add(
                $"The run is too short for {Names(scarce)}: it is worth about {fewest} independent samples, "
                    + "so the error itself is uncertain. Ask for more samples or a longer duration."
            );
        }

        if (varying.FindAll(value => value.Estimate.Shifts.Values.Any(Drifts)) is { Count: > 0 } drifting)
        {
            result.Warnings.Add(
                $"The gas may not be in equilibrium: the first quarter of the run differs from the last half in {Names(drifting)}. "
                    + "Lengthen the warm-up or the run."
            );
        }
    }

    private static string Names(IEnumerable<Quantity> values) =>
        string.Join(", ", values.Select(value => value.Label.Name));

    // A replica's shift is proportional to its block's deviation from the mean, so the shifts show a drift in any derived quantity.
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
