using static System.FormattableString;

namespace CField.Simulations;

/// <summary>The methods that bring a gas to equilibrium.</summary>
/// <param name="IRegion">Accounts for the atoms that the c-field lacks.</param>
/// <param name="CutoffRule">Chooses the projected model's cutoff.</param>
/// <param name="Start">Makes the first field.</param>
/// <param name="Integrator">Takes over from there.</param>
/// <param name="WarmUp">The warm-up's length, as a multiple of the usual one.</param>
internal sealed record Preparation(
    IIRegionModel IRegion,
    ICutoffRule CutoffRule,
    IInitialState Start,
    IIntegrator Integrator,
    double WarmUp
)
{
    /// <summary>
    /// Whether a uniform, projected gas is tuned as in the paper's runs, whose random streams are released.
    /// </summary>
    public bool AsInPaper { get; init; } = true;

    /// <summary>
    /// The Monte Carlo method of the warm-up; null for another start. A hopping lattice takes the run's own.
    /// </summary>
    public IIntegrator? SamplerFor(GasDescription gas) =>
        Start is not MonteCarloStart own ? null
        : gas.Grid.Dispersion == Dispersion.Hopping && Integrator.Kind == IntegratorKind.MonteCarlo ? Integrator
        : own.Sampler;

    /// <summary>A number of updates, stretched by <see cref="WarmUp"/>.</summary>
    public int Stretched(double updates) => (int)Math.Ceiling(updates * WarmUp);
}

/// <summary>
/// A gas in equilibrium at one temperature: how its first field is made, and what is said of its samples.
/// </summary>
internal abstract class Ensemble
{
    private const string ReservoirKey = "equilibrium.reservoir";

    // A share of all atoms in excited axial levels that is worth a remark.
    private const double NotableAxialShare = 0.02;

    protected Ensemble(GasDescription gas, double nanokelvin, Preparation methods, ITaskContext context)
    {
        (Gas, Nanokelvin, Methods, Context) = (gas, nanokelvin, methods, context);
        Species = gas.Species;
        Temperature = nanokelvin / Species.Units.Nanokelvin;
        Axial = gas.AxialLevels ? AxialLevels.Of(Species, Temperature) : null;
    }

    public Species Species { get; protected init; }

    public GasDescription Gas { get; }

    public Preparation Methods { get; }

    /// <summary>T as it was given.</summary>
    public double Nanokelvin { get; }

    /// <summary>The greatest g·n, roughly.</summary>
    public abstract double MeanField { get; }

    /// <summary>The gas as far as the options tell, for checks before any work.</summary>
    public abstract Gas RoughGas { get; }

    /// <summary>See <see cref="ISimulation.Terms"/>.</summary>
    public virtual IReadOnlyList<EquationTerm> Terms => Species.Terms;

    /// <summary>See <see cref="Preview.Correction"/>.</summary>
    public virtual string? Correction => null;

    protected ITaskContext Context { get; }

    protected double Temperature { get; }

    protected AxialLevels? Axial { get; }

    public static Ensemble Of(GasDescription gas, double nanokelvin, Preparation methods, ITaskContext context)
    {
        if (gas is { Grid.Dispersion: Dispersion.Hopping, Species.Rotation: not 0 })
        {
            throw new InputException(
                "a hopping lattice cannot turn, so it cannot take the term 'rotation'",
                "dispersion"
            );
        }

        if (gas.Components.Count > 0)
        {
            return new MixedEnsemble(gas, nanokelvin, methods, context);
        }

        Check(gas, methods);
        return gas.IsUniform
            ? new UniformEnsemble(gas, nanokelvin, methods, context)
            : new TrappedEnsemble(gas, nanokelvin, methods, context);
    }

    public static bool IsWarm(ChainState state) => state.Memory.ContainsKey(ReservoirKey);

    /// <summary>The warnings that follow from the options and the result alone.</summary>
    public virtual IEnumerable<string> Doubts(StepResult result)
    {
        if (Species.HasAxialTrap && Gas.Components.Count == 0 && AxialRemark(result) is { } remark)
        {
            yield return remark;
        }

        if (Gas.Grid.Dispersion == Dispersion.Hopping && Temperature < MeanField)
        {
            yield return "A hopping lattice has no correction for a gas colder than μ, so its normal "
                + "fraction and entropy are too high. Leave 'dispersion' at its default.";
        }
    }

    /// <summary>Turns work, in evaluations of the nonlinear term, into seconds, and adds the warm-up's.</summary>
    public abstract SimulationCost Cost(Func<Dynamics, double> settling, Func<Dynamics, double> perSample);

    /// <summary>Leaves an equilibrium field in the state, and all that the other members need to know.</summary>
    public abstract void WarmUp(ChainState state, Action checkpoint);

    public abstract Dynamics DynamicsOf(ChainState state);

    /// <summary>Vortices and currents that are left over from the warm-up, and not thermal.</summary>
    public virtual Defects UnexpectedDefects(Dynamics dynamics, ChainState state) => default;

    /// <summary>Whether the gas leaves its ensemble without a <see cref="Refresh"/> after every update.</summary>
    public virtual bool NeedsRefresh => false;

    /// <summary>A Monte Carlo move of its own, after the integrator's.</summary>
    public virtual void Refresh(ChainState state, SampleLog log, Random random) { }

    /// <summary>The numbers to log with a sample.</summary>
    public abstract Dictionary<string, double> Log(SampleLog log, ChainState state);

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

    /// <summary>The gas as a start or a cutoff rule sees it.</summary>
    protected EquilibriumTarget Target(Box box, double density) =>
        new(box, density, Species.Coupling, Temperature, Methods.IRegion, Species.Units)
        {
            WarmUp = Methods.WarmUp,
            ChemicalPotential = Gas.Mu,
            Terms = Species.Terms.Held(),
        };

    /// <summary>The cost of a run whose warm-up takes this work and these further seconds.</summary>
    protected SimulationCost CostOf(
        Resolution resolution,
        Reservoir roughly,
        (Func<Dynamics, double> Work, double Seconds) warmUp,
        Func<Dynamics, double> perSample
    )
    {
        var dynamics = Species.AtRest(resolution.RoughBasis()) with { Reservoir = _ => roughly };
        var seconds = resolution.SecondsPerEvaluation;
        return new(
            resolution.Modes,
            warmUp.Seconds + seconds * warmUp.Work(dynamics),
            seconds * perSample(dynamics),
            seconds
        );
    }

    /// <summary>Without 'axialFrequency', a_z is only what the atom's own scattering length implies.</summary>
    protected void NoteAxialLevels(StepResult result)
    {
        if (!Species.HasAxialTrap && AxialRemark(result) is { } remark)
        {
            result.Notes.Add(remark);
        }
    }

    private static void Check(GasDescription gas, Preparation methods)
    {
        gas.Check();
        var (filling, isTrapped) = (gas.Filling, gas.Potential.Count > 0);
        var (mistake, option) = filling switch
        {
            { Given: > 1 } => (
                "give only one of 'density', 'atoms' and 'chemicalPotential' or 'bulkDensity', and set the "
                    + "others to auto",
                filling.ChemicalPotential is null ? "atoms" : "chemicalPotential"
            ),
            { Given: 0 } when isTrapped => (
                "a gas in a potential needs 'atoms' or 'chemicalPotential', or else 'bulkDensity'",
                "potential"
            ),
            { Density: not null } when isTrapped && gas.Box is null => (
                "in a potential, 'density' is the mean over the box, so it needs 'box'. Or give 'atoms'",
                "density"
            ),
            _ => default,
        };
        if (mistake is not null)
        {
            throw new InputException(mistake, option);
        }

        var ofMu = gas.Mu is null ? Abilities.None : Abilities.ChemicalPotential;
        methods.Start.Abilities.Require((gas.Needs & ~Abilities.Hopping) | ofMu, methods.Start, "start");
        methods.Integrator.Abilities.Require(gas.Needs, methods.Integrator, "integrator");
        if (gas.Needs == Abilities.None)
        {
            return;
        }

        if (methods.Start is MonteCarloStart { Sampler: var sampler })
        {
            sampler.Abilities.Require(gas.Needs, sampler, "sampler");
        }

        if (methods.CutoffRule is not OccupationCutoff)
        {
            throw Unsuited(
                methods.CutoffRule,
                "cutoffRule",
                "only the uniform, projected model has a cutoff to choose"
            );
        }

        if (methods.IRegion is not ILocalIRegionModel)
        {
            throw Unsuited(methods.IRegion, "iRegion", "a lattice or a potential needs an ILocalIRegionModel");
        }
    }

    private static InputException Unsuited(object plugin, string option, string reason) =>
        new(
            $"'{PluginAttribute.NameOf(plugin)}' does not serve here: {reason}. Leave '{option}' at its default",
            option
        );

    private string? AxialRemark(StepResult result) =>
        Axial is null
        && result.Find(Quantities.Atoms) is { Estimate.Value: var atoms }
        && AxialLevels.LeftOutOf(result.Gas!) / atoms is > NotableAxialShare and var share
            ? Invariant($"Excited axial levels would hold about {100 * share:F0}% more atoms in the box. ")
                + "'axialLevels' adds them."
            : null;
}
