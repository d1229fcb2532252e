namespace CField.Interference;

/// <summary>
/// The criterion of Hadzibabic et al., as Foster, Blakie and Davis apply it: |dθ/dx| above a threshold.
/// </summary>
[Plugin(
    "phase-gradient",
    "Marks a dislocation where the fringe phase changes faster than a threshold.",
    ResultsVersion = 1
)]
internal sealed class PhaseGradient(PhaseGradient.Options options) : IDislocationDetector
{
    public IReadOnlyList<double> Find(FringeProfile profile)
    {
        // No two phases differ by more than π, which limits the baseline over which the gradient can show.
        var step = options.Threshold * profile.Pitch;
        var spans = PhaseJumps.Spans(profile.Phase.Length).Where(span => span * step < Math.PI);
        List<PhaseTest> tests = [.. spans.Select(span => new PhaseTest(span, span, span * step))];
        if (tests.Count == 0)
        {
            throw new NotApplicableException("the pixels are too large to show this phase gradient");
        }

        // With finer pixels, the longer baselines reach across a core.
        return PhaseJumps.Find(profile, step > Math.PI / 4 ? [.. tests, PhaseTest.AcrossCore(step)] : tests);
    }

    internal sealed record Options
    {
        [Option("The phase gradient that marks a dislocation; π/4 by default.", Unit = "rad/um", Positive = true)]
        public double Threshold { get; init; } = Math.PI / 4;
    }
}
