namespace CField.Simulations;

/// <summary>The cutoff of a uniform, projected gas: the given one, or else that of a rule.</summary>
internal sealed class CutoffChoice
{
    private const string CutoffKey = "gas.cutoff";

    private readonly EquilibriumTarget target;
    private readonly double? given;
    private readonly ICutoffRule rule;

    public CutoffChoice(EquilibriumTarget target, double? given, ICutoffRule rule)
    {
        (this.target, this.given, this.rule) = (target, given, rule);
        Limits.CheckBox(target.Box);
        Likely = new(target.Box, given ?? Math.Max(rule.Guess(target), Limits.LeastCutoff(target.Box)));
        Limits.CheckModes(target.Box, Likely.Cutoff, given is null ? "box" : "cutoff");
    }

    /// <summary>The cutoff, or a quick guess at an automatic one.</summary>
    public InCircle Likely { get; }

    /// <summary>About the seconds of the trial runs in a small box.</summary>
    public double Seconds => SmallBox.Seconds(target, Likely.Cutoff) * (given is null ? 4 : 1);

    /// <summary>The basis of a run, whose cutoff is chosen once and kept in its state.</summary>
    public ModeBasis Basis(ChainState state, Action checkpoint)
    {
        if (state.Field is { } field)
        {
            return field.Basis;
        }

        // In a very cold gas the measurement would take very long, only to end below the least cutoff.
        var least = Limits.LeastCutoff(target.Box);
        var isTooCold = given is null && rule is OccupationCutoff && rule.Guess(target) < least / 2;
        state[CutoffKey] ??= given ?? (isTooCold ? least : Math.Max(rule.Choose(target, checkpoint), least));
        return ModeBasis.Circle(target.Box, state[CutoffKey]!.Value);
    }
}
