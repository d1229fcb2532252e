namespace CField.Simulations;

/// <summary>
/// What the lattice gas and the trapped gas share: a warm-up by Monte Carlo, and a basis from a spacing.
/// </summary>
internal abstract class TunedEnsemble : Ensemble
{
    protected TunedEnsemble(EquilibriumSimulation.Options options, ITaskContext context)
    {
        (Options, Context) = (options, context);
        Species = Species.Of(options);
        Temperature = options.Temperature / Species.Units.Nanokelvin;
        Model = options.ChosenModel;
        Sampler = options.Start is MonteCarloStart start ? start.Sampler : throw Unsuited(options.Start, "start");
        if (Model == FieldModel.Lattice && options.Cutoff is not null)
        {
            throw new InputException("a lattice has no cutoff; give 'spacing', or set 'model' to projected", "cutoff");
        }
    }

    public override Species Species { get; }

    protected EquilibriumSimulation.Options Options { get; }

    protected ITaskContext Context { get; }

    protected double Temperature { get; }

    protected FieldModel Model { get; }

    /// <summary>The Monte Carlo method of the warm-up.</summary>
    protected IIntegrator Sampler { get; }

    protected double? ChemicalPotential => Options.ChemicalPotential / Species.Units.Nanokelvin;

    protected static InputException Unsuited(object plugin, string option)
    {
        var declared = Attribute.GetCustomAttribute(plugin.GetType(), typeof(PluginAttribute)) as PluginAttribute;
        return new(
            $"'{declared?.Name ?? plugin.GetType().Name}' serves only the uniform, projected model at a given density, "
                + $"and not a lattice, a potential or a chemical potential. Leave '{option}' at its default",
            option
        );
    }

    /// <summary>The I-region mode by mode. It refuses methods that would pass over a lattice or a potential.</summary>
    protected ILocalIRegionModel RequireMethods(Abilities problem)
    {
        var needed = problem | (Model == FieldModel.Lattice ? Abilities.Lattice : Abilities.None);
        Options.Integrator.Abilities.Require(needed, Options.Integrator, "integrator");
        Sampler.Abilities.Require(needed, Sampler, "sampler");
        if (Options.CutoffRule is not OccupationCutoff)
        {
            throw Unsuited(Options.CutoffRule, "cutoffRule");
        }

        return Options.IRegion as ILocalIRegionModel ?? throw Unsuited(Options.IRegion, "iRegion");
    }

    /// <summary>The lattice, or else the cutoff, that the options and the gas's own scales call for.</summary>
    protected Resolution Resolve(Box box, double? usualSpacing = null)
    {
        Limits.CheckBox(box);
        var spacing = Options.Spacing ?? usualSpacing ?? LatticeChoice.Spacing(Temperature, MeanField);
        if (Model == FieldModel.Lattice)
        {
            var sites = LatticeChoice.Sites(box, spacing, Options.Spacing is null ? "box" : "spacing");
            return new(box, LatticeChoice.Coarsen(sites, Options.SpacingFactor), null);
        }

        var cutoff = Options.Cutoff ?? Math.Max(LatticeChoice.EquivalentCutoff(spacing), Limits.LeastCutoff(box));
        Limits.CheckModes(box, cutoff, Options.Cutoff is null ? "box" : "cutoff");
        return new(box, null, cutoff);
    }

    /// <summary>A number of updates, stretched by the option <c>warmUp</c>.</summary>
    protected int Stretched(double updates) => (int)Math.Ceiling(updates * Options.WarmUp);

    /// <summary>The costs of a warm-up of so many updates, and of a sample.</summary>
    protected SimulationCost CostOf(
        Resolution resolution,
        Reservoir roughly,
        double updates,
        Func<Dynamics, double> settling,
        Func<Dynamics, double> perSample
    )
    {
        var dynamics = new Dynamics(resolution.RoughBasis(), Species.Coupling)
        {
            Reservoir = _ => roughly,
            Units = Species.Units,
        };
        var seconds = resolution.SecondsPerEvaluation;
        var warmUp = updates * (6 + Sampler.RelativeCost(dynamics)) + settling(dynamics);
        return new(resolution.Modes, 0.5 + seconds * warmUp, seconds * perSample(dynamics), seconds);
    }

    /// <summary>
    /// Gives the field the mean N_C and E_C, if the integrator will keep them. A raw sample is off in T by 1/√modes.
    /// </summary>
    protected void MoveToMeans(Dynamics dynamics, ChainState state, RoundMeans means)
    {
        if (Options.Integrator.Kind != IntegratorKind.Conservative)
        {
            return;
        }

        // The warm-up's field is the same for all seeds, and a trajectory has no noise that would part them.
        using var stepper = Sampler.Start(dynamics);
        stepper.Advance(state, SmallBox.Relaxation, new RandomStream(Context.Seed, "own field"));
        state.Field = EnergyShell.WithAtomsAndEnergy(state.Field!, dynamics, means.Atoms, means.Energy);
    }
}
