namespace CField.Interference;

[Plugin(
    "phase-step",
    "Marks a dislocation where the fringe phase steps across one resolution length.",
    ResultsVersion = 1
)]
internal sealed class PhaseStep(PhaseStep.Options options) : IDislocationDetector
{
    public IReadOnlyList<double> Find(FringeProfile profile)
    {
        var lag = (int)Math.Clamp(Math.Round(options.Resolution / profile.Pitch), 1, Math.Max(1, profile.Phase.Length));
        List<PhaseTest> tests = [.. PhaseJumps.Spans(lag).Select(span => new PhaseTest(lag, span, options.Threshold))];
        return PhaseJumps.Find(profile, lag <= 2 ? [.. tests, PhaseTest.AcrossCore(options.Threshold)] : tests);
    }

    internal sealed record Options
    {
        [Option("The distance across which the step is taken, rounded to whole pixels.", Unit = "um", Positive = true)]
        public double Resolution { get; init; } = 3;

        [Option("The step that marks a dislocation; π/2 by default.", Unit = "rad", Positive = true, Max = Math.PI)]
        public double Threshold { get; init; } = Math.PI / 2;
    }
}
