namespace CField.Simulations;

/// <summary>
/// The ends of a quench of the uniform, projected gas. Their chemical potentials are tuned in a small box.
/// </summary>
internal sealed class ProjectedEnds : IQuenchEnds
{
    // The nominal densities of the two ends; see DensityTuner.
    private const string EndsKey = "quench.ends";
    private const string ReadyKey = "quench.ready";
    private const int WarmUpUpdates = 400;

    private readonly QuenchSimulation.Options options;
    private readonly ITaskContext context;
    private readonly EquilibriumTarget initial;
    private readonly CutoffChoice cutoff;

    public ProjectedEnds(GasDescription gas, QuenchSimulation.Options options, ITaskContext context)
    {
        (this.options, this.context, Species) = (options, context, gas.Species);
        var temperature = options.InitialTemperature / Species.Units.Nanokelvin;
        initial = new(gas.Side, gas.MeanDensity, Species.Coupling, temperature, options.IRegion, Species.Units)
        {
            WarmUp = options.WarmUp,
        };
        cutoff = new(initial, gas.Grid.Cutoff, options.CutoffRule);
    }

    public Species Species { get; }

    public Gas RoughGas =>
        Species.GasIn(cutoff.Likely, Final.Density) with
        {
            Temperature = Final.Temperature,
            CFieldDensity = Final.Density,
        };

    private EquilibriumTarget Final =>
        initial with
        {
            Temperature = options.FinalTemperature / Species.Units.Nanokelvin,
        };

    private double Updates => Math.Ceiling(WarmUpUpdates * options.WarmUp);

    public SimulationCost Cost(Func<Dynamics, double> perSample)
    {
        var (basis, seconds) = (cutoff.Likely.RoughBasis(), cutoff.Likely.SecondsPerEvaluation);
        var dynamics = initial.Dynamics(basis, initial.RoughReservoir(basis));
        var warmUp = cutoff.Seconds + seconds * Updates * options.Sampler.RelativeCost(dynamics);
        return new(cutoff.Likely.Modes, warmUp, seconds * perSample(dynamics), seconds);
    }

    public void WarmUp(ChainState state, Action checkpoint)
    {
        var basis = cutoff.Basis(state, checkpoint);
        if (state.Field is null)
        {
            double Tune(EquilibriumTarget target) =>
                new SmallBox(target, options.Sampler, checkpoint).TuneFinely(basis.Cutoff!.Value);
            state.Memory[EndsKey] = [Tune(initial), Tune(Final)];
            var random = new RandomStream(context.Seed, "ordered field");
            state.Field = new DensityTuner(initial, basis).OrderedField(state.Memory[EndsKey][0], random);
        }

        if (state[ReadyKey] is null)
        {
            using var chain = new Chain(options.Sampler, Equilibria(state).First, context.Seed);
            chain.Advance(state, Updates, "warm-up", 0, checkpoint);
            state.Diagnostics.Clear();
            (state.Time, state[ReadyKey]) = (0, 1);
        }
    }

    public (Dynamics First, Dynamics Last) Equilibria(ChainState state)
    {
        var (basis, nominal) = (state.Field!.Basis, state.Memory[EndsKey]);
        Dynamics At(EquilibriumTarget target, double density) =>
            target.Dynamics(basis, new DensityTuner(target, basis).Reservoir(density));
        return (At(initial, nominal[0]), At(Final, nominal[1]));
    }

    public Gas FinalGas(ChainState state)
    {
        var (basis, reservoir) = (state.Field!.Basis, Equilibria(state).Last.Reservoir!(0));
        var density = Final.CFieldDensity(basis, reservoir);
        return RoughGas.In(basis) with
        {
            Temperature = reservoir.Temperature,
            ChemicalPotential = reservoir.ChemicalPotential,
            CFieldDensity = density,
            IRegionDensity = Final.Density - density,
        };
    }
}
