namespace CField.Simulations;

/// <summary>
/// The ends of a quench of the uniform, projected gas. Their chemical potentials are tuned in a small box.
/// </summary>
internal sealed class ProjectedEnds(QuenchSimulation.Options options, ITaskContext context) : IQuenchEnds
{
    // The nominal densities of the two ends; see DensityTuner.
    private const string EndsKey = "quench.ends";
    private const string ReadyKey = "quench.ready";
    private const int WarmUpUpdates = 400;

    private readonly ThermalGas gas = new(options, options.InitialTemperature);

    public Species Species => gas.Species;

    public Gas RoughGas =>
        Species.GasIn(new Resolution(Final.Box, null, gas.LikelyCutoff)) with
        {
            Temperature = Final.Temperature,
            CFieldDensity = Final.Density,
        };

    private EquilibriumTarget Final =>
        gas.Target with
        {
            Temperature = options.FinalTemperature / Species.Units.Nanokelvin,
        };

    private double Updates => Math.Ceiling(WarmUpUpdates * options.WarmUp);

    public SimulationCost Cost(Func<Dynamics, double> perSample) =>
        gas.Cost(dynamics => Updates * options.Sampler.RelativeCost(dynamics), perSample);

    public void WarmUp(ChainState state, Action checkpoint)
    {
        var basis = gas.Basis(state, checkpoint);
        if (state.Field is null)
        {
            double Tune(EquilibriumTarget target) =>
                new SmallBox(target, options.Sampler, checkpoint).TuneFinely(basis.Cutoff!.Value);
            state.Memory[EndsKey] = [Tune(gas.Target), Tune(Final)];
            var random = new RandomStream(context.Seed, "ordered field");
            state.Field = new DensityTuner(gas.Target, basis).OrderedField(state.Memory[EndsKey][0], random);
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
        return (At(gas.Target, nominal[0]), At(Final, nominal[1]));
    }

    public Gas FinalGas(ChainState state)
    {
        var (basis, reservoir) = (state.Field!.Basis, Equilibria(state).Last.Reservoir!(0));
        var density = Final.CFieldDensity(basis, reservoir);
        return Species.GasIn(basis) with
        {
            Temperature = reservoir.Temperature,
            ChemicalPotential = reservoir.ChemicalPotential,
            CFieldDensity = density,
            IRegionDensity = Final.Density - density,
        };
    }
}
