namespace CField.Integrators;

/// <summary>
/// Divides a duration into equal steps, and divides what is left again whenever the error calls for a clearly different
/// length.
/// </summary>
internal sealed class StepControl
{
    private const double Slack = 1.1;
    private const double GreatestChange = 4;
    private const double GreatestExcess = 4;
    private const double MostSteps = 1e9;

    // Closing in on a jump of V or g takes a few steps that are far shorter than any that could last.
    private const double MostStepsAtJump = 1e18;

    private readonly int order;
    private readonly double end;
    private readonly double mostSteps;

    /// <param name="order">The order of the scheme.</param>
    /// <param name="start">The time at the start.</param>
    /// <param name="duration">The time to cover.</param>
    /// <param name="wanted">A first guess at the step.</param>
    /// <param name="longest">A finite limit on the step.</param>
    /// <param name="mayJump">Whether the equation may change suddenly.</param>
    public StepControl(int order, double start, double duration, double wanted, double longest, bool mayJump)
    {
        this.order = order;
        end = start + duration;
        mostSteps = mayJump ? MostStepsAtJump : MostSteps;
        Longest = longest;
        Wanted = Math.Min(wanted, longest);
        Divide(duration);
    }

    public double Longest { get; set; }

    /// <summary>The step that would just meet the tolerance.</summary>
    public double Wanted { get; private set; }

    public double Step { get; private set; }

    public long StepsLeft { get; private set; }

    /// <summary>The time that the accepted steps have reached.</summary>
    public double Time => end - StepsLeft * Step;

    /// <summary>Judges a step by its error over the error allowed, and says whether it stands.</summary>
    public bool Accept(double excess)
    {
        var accepted = excess <= GreatestExcess;
        var change = double.IsNaN(excess) ? 0 : Math.Pow(excess, -1.0 / order);

        // A step that was short only because the duration was says nothing against a longer one.
        var proposal =
            change > GreatestChange
                ? Math.Max(GreatestChange * Step, Wanted)
                : Step * Math.Max(change, 1 / GreatestChange);
        Wanted = Math.Min(proposal, Longest);
        StepsLeft -= accepted ? 1 : 0;
        var remaining = StepsLeft * Step;
        var tooLong = Step > Slack * Wanted;
        var tooShort = Slack * Math.Ceiling(remaining / Wanted) < StepsLeft;
        if (StepsLeft > 0 && (tooLong || tooShort))
        {
            Divide(remaining);
        }

        return accepted;
    }

    private void Divide(double duration)
    {
        var steps = Math.Max(Math.Ceiling(duration / Wanted), 1);
        if (!(steps <= mostSteps && duration / Longest <= MostSteps))
        {
            throw new StepFailedException(
                "The field changes too fast for any time step, or does not stay finite. Check its normalisation and g."
            );
        }

        (StepsLeft, Step) = ((long)steps, duration / steps);
    }
}
