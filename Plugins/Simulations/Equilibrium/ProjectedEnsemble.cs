namespace CField.Simulations;

/// <summary>The uniform gas inside a circular cutoff at a given density, as Foster, Blakie and Davis have it.</summary>
internal sealed class ProjectedEnsemble : Ensemble
{
    private readonly EquilibriumSimulation.Options options;
    private readonly ThermalGas gas;

    public ProjectedEnsemble(EquilibriumSimulation.Options options)
    {
        this.options = options;
        gas = new(options, options.Temperature);
        options.Start.Check(gas.Target);
    }

    public override Species Species => gas.Species;

    public override double MeanField => gas.Target.Coupling * gas.Target.Density;

    public override Gas RoughGas =>
        Species.GasIn(new Resolution(gas.Target.Box, null, gas.LikelyCutoff)) with
        {
            Temperature = gas.Target.Temperature,
            CFieldDensity = gas.Target.Density,
        };

    public override SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample) =>
        gas.Cost(dynamics => options.Start.RelativeCost(gas.Target, dynamics.Basis) + settling(dynamics), perSample);

    public override void WarmUp(ChainState state, Action checkpoint)
    {
        var basis = gas.Basis(state, checkpoint);
        Finish(state, options.Start.Prepare(gas.Target, basis, options.Integrator.Kind, state, checkpoint));
    }

    public override Dynamics DynamicsOf(ChainState state) =>
        gas.Target.Dynamics(state.Field!.Basis, ReservoirOf(state));

    public override Defects UnexpectedDefects(Dynamics dynamics, ChainState state) =>
        Defects.AreUnexpected(dynamics, ReservoirOf(state), state.Field!.Norm() / dynamics.Basis.Box.Area)
            ? Defects.In(state.Field, dynamics.Coupling)
            : default;

    public override Estimate Atoms(ChainState prepared, Averages log) =>
        log[SampleLog.Number] + IRegionAtoms(prepared, log);

    public override StepResult Describe(ChainState prepared, Averages log)
    {
        var reservoir = ReservoirOf(prepared);
        var summary = new EquilibriumSummary(options, Species, prepared.Field!.Basis, reservoir, log);
        var result = summary.OfUniformGas(IRegionAtoms(prepared, log));
        summary.CheckAtoms(result, gas.Target.Density * gas.Target.Box.Area, allowForNoise: false);
        return result;
    }

    private Estimate IRegionAtoms(ChainState prepared, Averages log)
    {
        var basis = prepared.Field!.Basis;
        var reservoir = ReservoirOf(prepared);
        var area = basis.Box.Area;
        return log[SampleLog.Number].Map(number => area * gas.Target.IRegionDensity(basis, reservoir, number / area));
    }
}
