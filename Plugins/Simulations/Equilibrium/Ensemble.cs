namespace CField.Simulations;

/// <summary>One kind of equilibrium: how its first field is made, and what is said of its samples.</summary>
internal abstract class Ensemble
{
    private const string ReservoirKey = "equilibrium.reservoir";

    public abstract Species Species { get; }

    /// <summary>The greatest g·n, roughly.</summary>
    public abstract double MeanField { get; }

    /// <summary>The gas as far as the options tell, for checks before any work.</summary>
    public abstract Gas RoughGas { get; }

    /// <summary>See <see cref="Preview.Correction"/>.</summary>
    public virtual string? Correction => null;

    /// <summary>The warnings that follow from the options alone.</summary>
    public virtual IEnumerable<string> Doubts => [];

    public static bool IsWarm(ChainState state) => state.Memory.ContainsKey(ReservoirKey);

    /// <summary>Turns work, in evaluations of the nonlinear term, into seconds, and adds the warm-up's.</summary>
    public abstract SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample);

    /// <summary>Leaves an equilibrium field in the state, and all that the other members need to know.</summary>
    public abstract void WarmUp(ChainState state, Action checkpoint);

    public abstract Dynamics DynamicsOf(ChainState state);

    /// <summary>Vortices and currents that are left over from the warm-up, and not thermal.</summary>
    public virtual Defects UnexpectedDefects(Dynamics dynamics, ChainState state) => default;

    /// <summary>A Monte Carlo move of its own, after the integrator's.</summary>
    public virtual void Refresh(ChainState state, SampleLog log, Random random) { }

    /// <summary>The numbers to log with a sample.</summary>
    public virtual Dictionary<string, double> Log(SampleLog log, ChainState state) => log.Of(state);

    /// <summary>N_C + N_I.</summary>
    public abstract Estimate Atoms(ChainState prepared, Averages log);

    public abstract StepResult Describe(ChainState prepared, Averages log);

    protected static Reservoir ReservoirOf(ChainState state) =>
        new(state.Memory[ReservoirKey][0], state.Memory[ReservoirKey][1]);

    /// <summary>Ends a warm-up: forgets its working numbers, and keeps the reservoir.</summary>
    protected static void Finish(ChainState state, Reservoir reservoir)
    {
        state.Memory.Clear();
        state.Diagnostics.Clear();
        state.Memory[ReservoirKey] = [reservoir.Temperature, reservoir.ChemicalPotential];
    }
}
