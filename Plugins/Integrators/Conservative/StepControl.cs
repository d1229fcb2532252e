namespace CField.Integrators;

/// <summary>
/// Divides a duration into equal steps, and divides what is left again whenever the error calls for a clearly different length.
/// </summary>
internal struct StepControl
{
    private const double Slack = 1.1,
        GreatestChange = 4,
        GreatestExcess = 4,
        MostSteps = 1e9;

    private readonly int order;
    private readonly double longest;

    /// <param name="order">The order of the scheme.</param>
    /// <param name="duration">The time to cover.</param>
    /// <param name="wanted">A first guess at the step.</param>
    /// <param name="longest">A limit on the step.</param>
    public StepControl(int order, double duration, double wanted, double longest)
    {
        // The step goes into checkpoints, so it has to stay finite.
        (this.order, this.longest) = (order, Math.Min(longest, double.MaxValue));
        Wanted = Math.Min(wanted, this.longest);
        Divide(duration);
    }

    /// <summary>The step that would just meet the tolerance.</summary>
    public double Wanted { get; private set; }

    public double Step { get; private set; }

    public long StepsLeft { get; private set; }

    /// <summary>Bogoliubov's frequency at the cutoff.</summary>
    public static double FastestFrequency(ModeBasis basis, double meanField)
    {
        double greatest = 0;
        foreach (var energy in basis.Energies)
        {
            greatest = Math.Max(greatest, energy);
        }

        return Math.Sqrt(greatest * (greatest + 2 * Math.Abs(meanField)));
    }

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
        Wanted = Math.Min(proposal, longest);
        StepsLeft -= accepted ? 1 : 0;
        var remaining = StepsLeft * Step;
        if (StepsLeft > 0 && (Step > Slack * Wanted || Slack * Math.Ceiling(remaining / Wanted) < StepsLeft))
        {
            Divide(remaining);
        }

        return accepted;
    }

    private void Divide(double duration)
    {
        var steps = Math.Max(Math.Ceiling(duration / Wanted), 1);
        if (!(steps <= MostSteps))
        {
            throw new StepFailedException(
                "The field changes too fast for any time step, or does not stay finite. Check its normalisation and g."
            );
        }

        (StepsLeft, Step) = ((long)steps, duration / steps);
    }
}
