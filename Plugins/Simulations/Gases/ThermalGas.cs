namespace CField.Simulations;

/// <summary>The gas that a simulation's options describe at one temperature, checked against the limits.</summary>
internal sealed class ThermalGas
{
    private const string CutoffKey = "gas.cutoff";

    private readonly GasOptions options;

    public ThermalGas(GasOptions options, double nanokelvin)
    {
        this.options = options;
        Limits.CheckBox(options.Side);
        Species = Species.Of(options);
        Target = new(
            options.Side,
            options.TotalDensity,
            Species.Coupling,
            nanokelvin / Species.Units.Nanokelvin,
            options.IRegion,
            Species.Units
        )
        {
            WarmUp = options.WarmUp,
        };
        LikelyCutoff = options.Cutoff ?? Math.Max(options.CutoffRule.Guess(Target), Limits.LeastCutoff(options.Side));
        Limits.CheckModes(options.Side, LikelyCutoff, options.Cutoff is null ? "box" : "cutoff");
    }

    public Species Species { get; }

    public EquilibriumTarget Target { get; }

    /// <summary>The cutoff, or a quick guess at an automatic one.</summary>
    public double LikelyCutoff { get; }

    /// <summary>The basis of a run, whose cutoff is chosen once and kept in its state.</summary>
    public ModeBasis Basis(ChainState state, Action checkpoint)
    {
        if (state.Field is { } field)
        {
            return field.Basis;
        }

        // In a very cold gas the measurement would take very long, only to end below the least cutoff.
        var least = Limits.LeastCutoff(options.Side);
        var isTooCold =
            options is { Cutoff: null, CutoffRule: OccupationCutoff rule } && rule.Guess(Target) < least / 2;
        state[CutoffKey] ??= options.Cutoff
            ?? (isTooCold ? least : Math.Max(options.CutoffRule.Choose(Target, checkpoint), least));
        return ModeBasis.Circle(options.Side, state[CutoffKey]!.Value);
    }

    /// <summary>Turns work, in evaluations of the nonlinear term for about this gas, into seconds.</summary>
    public SimulationCost Cost(Func<Dynamics, double> warmUp, Func<Dynamics, double> perSample)
    {
        var basis = new Resolution(options.Side, null, LikelyCutoff).RoughBasis();
        var dynamics = Target.Dynamics(basis, Target.RoughReservoir(LikelyCutoff));
        var seconds = MachineSpeed.SecondsPerCubicTerm(options.Side, LikelyCutoff);
        var pilots = SmallBox.Seconds(Target, LikelyCutoff) * (options.Cutoff is null ? 4 : 1);
        return new(
            (int)Math.Ceiling(Limits.ModeCount(options.Side, LikelyCutoff)),
            pilots + seconds * warmUp(dynamics),
            seconds * perSample(dynamics),
            seconds
        );
    }
}
