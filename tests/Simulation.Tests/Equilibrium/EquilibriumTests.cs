using CField.Integrators;
using CField.IRegion;
using CField.Simulations;

namespace CField.Tests.Equilibrium;

internal sealed class EquilibriumTests
{
    private static EquilibriumSimulation.Options Quick => Runs.Gas(12, 194, 3) with { WarmUp = 0.1, Samples = 3 };

    [Test]
    public void A_cold_gas_matches_the_reference()
    {
        var expected = Reference.Equilibrium(50, 100);
        var run = (Runs.Gas(50, 100, expected["cutoff_per_um"]) with { Samples = 400, WarmUp = 0.3 }).Build().Finish();
        Assert.That(run["modes"].Value, Is.EqualTo(expected["modes"]));
        Assert.That(run["mu_C"].Value, Is.EqualTo(expected["mu_C_nK"]).Within(0.1).Percent);

        // These samples give n_C to 0.017 /µm², and so n_I to 0.055%.
        Assert.That(run["N_I"].Value / 2500, Is.EqualTo(expected["n_I"]).Within(3.5 * 0.055).Percent);
        var error = double.Hypot(expected["f_c_err"], run.CondensateFraction.Error);
        TestContext.Out.WriteLine($"f_c: {run.CondensateFraction} against {expected["f_c"]}");
        Assert.That(error, Is.LessThan(0.006), "the error of f_c");
        Assert.That(run.CondensateFraction.Value, Is.EqualTo(expected["f_c"]).Within(3.5 * error));
        Assert.That(run.Result.Warnings, Is.Empty);
        Assert.That(run.Result.Notes, Has.One.Contains("accepted"));
        Assert.That(run.Result.Gas.HasTime, Is.False);
    }

    [TestCase(20, 0.15, 0.8, false)]
    [TestCase(450, 0.15, 4.9, false)]
    [TestCase(300, 1, 2, false)]
    [TestCase(300, 0, 4.5, false)]
    [TestCase(180, 0.15, 7, true)]
    public void The_density_is_met(double nanokelvin, double coupling, double cutoff, bool matched)
    {
        var options = Runs.Gas(20, nanokelvin, cutoff) with
        {
            Box = new(24, 16),
            G = coupling,
            IRegion = matched ? new MatchedIRegion() : new HartreeFock(),
            Samples = 1500,
            WarmUp = 0.25,
        };
        Assert.That(options.Build().Finish()["n"].Value, Is.EqualTo(40).Within(0.3).Percent);
    }

    [Test]
    public void An_ideal_gas_gets_its_exact_chemical_potential()
    {
        var run = (Quick with { G = 0, IRegion = new NoIRegion() }).Build().Finish();
        var gas = run.Result.Gas;
        var atoms = run.Samples[0]
            .Modes.Basis.Energies.ToArray()
            .Sum(epsilon => gas.Temperature / (epsilon - gas.ChemicalPotential));
        Assert.That(atoms, Is.EqualTo(40 * 144).Within(1e-4).Percent);
    }

    [Test]
    public void Trajectories_of_all_seeds_share_their_invariants()
    {
        Run WithSeed(ulong seed) =>
            (Runs.Gas(20, 194, 3, seed) with { Integrator = Runs.Pgpe(), WarmUp = 0.3, Samples = 150 })
                .Build(seed)
                .Finish();
        Run first = WithSeed(1),
            second = WithSeed(2);
        var field = first.Samples[0].Modes;
        var momentum = Math.Abs(EnergyShell.Momentum(field).X);
        Assert.That(second.Samples[0].Modes.Amplitudes, Is.Not.EqualTo(field.Amplitudes));
        Assert.That(second["E_C"].Value, Is.EqualTo(first["E_C"].Value).Within(1e-4).Percent);
        Assert.That(first["n"].Value, Is.EqualTo(40).Within(0.01).Percent);
        Assert.That(
            Math.Abs(EnergyShell.Momentum(second.Samples[0].Modes).Y),
            Is.EqualTo(momentum).Within(0.1).Percent
        );

        // ⟨P_x²⟩ is about T times the number of normal atoms, which are a tenth to a fifth of the c-field.
        Assert.That(momentum * momentum / (first.Result.Gas.Temperature * field.Norm()), Is.InRange(0.05, 0.25));
        Assert.That(first.Measure(Runs.Rugh()).Find("T_rugh").Estimate.Value, Is.EqualTo(194).Within(2).Percent);
    }

    [Test]
    public void The_warm_up_resumes_from_any_checkpoint() =>
        Runs.AssertResumes(() => (Quick with { Integrator = Runs.Pgpe() }).Build(), 4);

    [Test]
    public void A_long_interval_resumes_from_its_checkpoints()
    {
        var dynamics = Runs.Target(12, 194).Dynamics(ModeBasis.Circle(Box.Square(12), 3), new(35, 5));
        var state = new ChainState { Field = new(dynamics.Basis, new Complex[dynamics.Basis.Count]) };
        List<ChainState> saved = [];
        using var chain = new Chain(new Costly(Runs.Hmc()), dynamics, 1);
        chain.Advance(state, 50, "test", 0, () => saved.Add(state.Copy()));
        Assert.That(state.Time, Is.EqualTo(50));
        Assert.That(saved, Has.Count.GreaterThan(2));
        chain.Advance(saved[1], 50, "test", 0, () => { });
        Assert.That(saved[1].Field.Amplitudes, Is.EqualTo(state.Field.Amplitudes));
        Assert.That(saved[1].Diagnostics, Is.EqualTo(state.Diagnostics));
    }

    [Test]
    public void More_samples_at_one_interval_continue_the_same_run()
    {
        var options = Quick with { Integrator = Runs.Spgpe(0.05), Samples = 3, Duration = 0.3 };
        EquilibriumSimulation shorter = options.Build(),
            longer = (options with { Samples = 7, Duration = 0.7 }).Build();
        Assert.That(longer.Interval, Is.EqualTo(shorter.Interval));
        Assert.That(
            longer.Finish().Samples[2].Modes.Amplitudes,
            Is.EqualTo(shorter.Finish().Samples[2].Modes.Amplitudes)
        );
        Assert.That(
            (options with { Duration = null }).Build().Interval * Units.Rubidium87.Millisecond,
            Is.EqualTo(8).Within(1e-12)
        );
    }

    [Test]
    public void A_target_error_needs_enough_independent_samples()
    {
        using var simulation = (Quick with { TargetError = 0.01 }).Build();
        var state = new ChainState();
        simulation.Prepare(state, [], () => { });
        var random = new RandomStream(1, "log");
        Averages Log(int count, Func<int, double> condensate) =>
            Runs.LogOf([
                .. Enumerable
                    .Range(0, count)
                    .Select(i => new Dictionary<string, double> { ["N_C"] = 4600, ["N_0"] = condensate(i) }),
            ]);

        Assert.That(simulation.IsEnough(state, Log(400, _ => 2000 + 100 * random.NextDouble())), Is.True);
        Assert.That(simulation.IsEnough(state, Log(20, _ => 2000 + 100 * random.NextDouble())), Is.False, "too few");
        Assert.That(simulation.IsEnough(state, Log(400, i => 2000 + 0.1 * i)), Is.False, "a slow drift");
        var noisy = Log(400, _ => 9000 * random.NextDouble());
        Assert.That(simulation.IsEnough(state, noisy), Is.False, "too noisy");
        Assert.That(simulation.Describe(state, noisy, []).Warnings, Has.One.Contains("error of f_c"));
    }

    [Test]
    public void A_missed_density_and_poor_acceptance_are_warned_of()
    {
        using var simulation = Quick.Build();
        var state = new ChainState();
        simulation.Prepare(state, [], () => { });
        var row = new Dictionary<string, double> { ["N_C"] = 4000, ["acceptance"] = 0.1 };
        Assert.That(
            simulation.Describe(state, Runs.LogOf([row, row]), []).Warnings,
            Has.One.Contains("misses its target").And.One.Contains("10%")
        );
    }

    [TestCase(0, 100)]
    [TestCase(0.15, 217)]
    public void The_automatic_cutoff_has_five_atoms_a_mode(double coupling, double nanokelvin)
    {
        var options = Runs.Gas(35, nanokelvin) with
        {
            G = coupling,
            Integrator = Runs.Hmc(Precision.Single, 0.2),
            Samples = 800,
            WarmUp = 0.2,
        };
        var run = options.Build().Finish();
        var basis = run.Samples[0].Modes.Basis;
        var edge = Enumerable
            .Range(0, basis.Count)
            .Where(i => Math.Sqrt(2 * basis.Energies[i]) > 0.98 * basis.Cutoff)
            .ToList();
        double AtEdge(Sample sample) => edge.Average(i => Math.Pow(sample.Modes.Amplitudes[i].Magnitude, 2));

        // The shell lies 1% inside the cutoff, where 5 becomes 5.07. The rule carries a wider shell to the edge with
        // the Hartree-Fock slope, which is exact for an ideal gas and good to 3% near the transition.
        var occupation = Estimate.Mean([.. run.Samples.Select(AtEdge)], "run");

        Assert.That(occupation.Error, Is.LessThan(0.07));
        Assert.That(occupation.Value, Is.EqualTo(5.07).Within(3.5 * occupation.Error + (coupling > 0 ? 0.03 * 5 : 0)));
        Assert.That(options.Build().Cost().Modes, Is.EqualTo(basis.Count).Within(10).Percent);
    }

    private sealed class Costly(IIntegrator inner) : IIntegrator
    {
        public IntegratorKind Kind => inner.Kind;

        public double CheckpointWork(Dynamics dynamics) => 1e5;

        public IStepper Start(Dynamics dynamics) => inner.Start(dynamics);
    }
}
