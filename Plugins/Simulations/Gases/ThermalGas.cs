using System.Collections.Concurrent;

namespace CField.Simulations;

/// <summary>The gas that a simulation's options describe at one temperature, checked against the limits.</summary>
internal sealed class ThermalGas
{
    private const string CutoffKey = "gas.cutoff";

    // Estimates of cost round sides and cutoffs to this many values an octave, so that a long sweep builds few bases.
    private const double RoughValuesPerOctave = 4;
    private const int MostRoughBases = 64;

    private static readonly ConcurrentDictionary<(Box Box, double Cutoff), ModeBasis> RoughBases = [];

    private readonly GasOptions options;
    private readonly double likelyCutoff;

    public ThermalGas(GasOptions options, double nanokelvin)
    {
        this.options = options;
        Limits.CheckBox(options.Box);
        Species = Species.Of(options);
        Target = new(
            options.Box,
            options.Density,
            Species.Coupling,
            nanokelvin / Species.Units.Nanokelvin,
            options.IRegion,
            Species.Units
        )
        {
            WarmUp = options.WarmUp,
        };
        likelyCutoff = options.Cutoff ?? Math.Max(options.CutoffRule.Guess(Target), Limits.LeastCutoff(options.Box));
        Limits.CheckModes(options.Box, likelyCutoff, options.Cutoff is null ? "box" : "cutoff");
    }

    public Species Species { get; }

    public EquilibriumTarget Target { get; }

    /// <summary>The basis of a run, whose cutoff is chosen once and kept in its state.</summary>
    public ModeBasis Basis(ChainState state, Action checkpoint)
    {
        if (state.Field is { } field)
        {
            return field.Basis;
        }

        state[CutoffKey] ??= options.Cutoff
            ?? Math.Max(options.CutoffRule.Choose(Target, checkpoint), Limits.LeastCutoff(options.Box));
        return ModeBasis.Circle(options.Box, state[CutoffKey]!.Value);
    }

    /// <summary>Turns work, in evaluations of the nonlinear term for about this gas, into seconds.</summary>
    public SimulationCost Cost(Func<Dynamics, double> warmUp, Func<Dynamics, double> perSample)
    {
        if (RoughBases.Count > MostRoughBases)
        {
            RoughBases.Clear();
        }

        var roughBox = new Box(Round(options.Box.Width), Round(options.Box.Height));
        var basis = RoughBases.GetOrAdd((roughBox, Round(likelyCutoff)), key => ModeBasis.Circle(key.Box, key.Cutoff));
        var dynamics = Target.Dynamics(basis, Target.RoughReservoir(likelyCutoff));
        var seconds = MachineSpeed.SecondsPerCubicTerm(options.Box, likelyCutoff);
        var pilots = SmallBox.Seconds(Target, likelyCutoff) * (options.Cutoff is null ? 4 : 1);
        return new(
            (int)Math.Ceiling(Limits.ModeCount(options.Box, likelyCutoff)),
            pilots + seconds * warmUp(dynamics),
            seconds * perSample(dynamics),
            seconds
        );
    }

    private static double Round(double value) =>
        Math.Pow(2, Math.Round(Math.Log2(value) * RoughValuesPerOctave) / RoughValuesPerOctave);
}
