using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Which sample of the source each shot starts from. It never depends on the number of shots.</summary>
internal sealed class StartingFields(ExperimentOptions options, Preview preview)
{
    // Monte Carlo updates, or 8 ms of real time each. Away from the transition a few would do.
    private const int UsualStride = 20;

    /// <summary>
    /// Whether the source is a thermal chain, which can be run on for as many samples as the shots need.
    /// </summary>
    public bool IsChain => preview is { Cost: not null, Gas: { Stationary: true, Temperature: > 0 } };

    public int Stride => options.Stride ?? (IsChain ? UsualStride : 1);

    public int SamplesNeeded => (options.Shots - 1) * Stride + 1;

    /// <summary>Whether all shots start from one field, so that only noise can tell them apart.</summary>
    public bool AreShared(int samples) => !IsChain && (samples == 1 || preview.Changes);

    /// <exception cref="InputException">The source has too few samples.</exception>
    public void Check(int? samples)
    {
        var most = IsChain ? Limits.Samples : samples ?? int.MaxValue;
        if (SamplesNeeded > most && !AreShared(most))
        {
            throw new InputException(
                Invariant($"{options.Shots} shots, {Stride} apart, need {SamplesNeeded} samples, and '{preview.Step}' ")
                    + Invariant($"can give {most}. Ask for fewer shots"),
                "shots"
            );
        }
    }

    /// <summary>A user's field goes on the lattice of its own grid, unless its step gives a cutoff.</summary>
    public ModeField Of(StepInput source, int shot)
    {
        var samples = source.Samples!;
        Check(samples.Count);
        var sample = samples.Read(AreShared(samples.Count) ? samples.Count - 1 : shot * Stride, 1).First();
        if (sample.Modes is { } modes)
        {
            return modes;
        }

        var grid = sample.Grid
            ?? throw new InputException($"'{source.Step}' gives images, and no fields to start from", "of");
        if (sample.Gas.Cutoff is { } cutoff)
        {
            Limits.CheckModes(grid.Box, cutoff, "of");
            return grid.ToModes(ModeBasis.Circle(grid.Box, cutoff));
        }

        return grid.ToModes(ModeBasis.Lattice(grid.Box, grid.Columns, grid.Rows));
    }

    /// <summary>
    /// A warning if the source's own errors show that its samples stay alike for longer than the stride.
    /// </summary>
    public string? Doubt(StepInput source)
    {
        var measured = source
            .Result.Values.Select(value => value.Estimate)
            .Where(estimate => estimate.Error > 1e-6 * Math.Abs(estimate.Value));
        var memory = measured.Select(estimate => source.Result.SampleCount / estimate.EffectiveSamples).Max();
        return IsChain && options.Shots > 1 && memory > Stride
            ? Invariant($"The samples of '{source.Step}' stay alike for about {memory:F0} samples, and shots start ")
                + Invariant($"{Stride} apart, so their errors may be too small. Raise 'stride'.")
            : null;
    }
}
