using CField.Integrators;
using CField.Tests.Equilibrium;
using Integrate = MathNet.Numerics.Integrate;

namespace CField.Tests.Sampling;

/// <summary>Both samplers of exp(−(E_C − μ_C·N_C)/T), on cases with exact answers.</summary>
internal sealed class SamplerTests
{
    private static readonly ModeBasis Small = ModeBasis.Circle(new(9, 6), 3);

    private static IEnumerable<TestCaseData> Samplers()
    {
        yield return new TestCaseData(Runs.Hmc(), 1.0).SetArgDisplayNames("hmc");
        yield return new TestCaseData(Runs.Hmc(Precision.Single), 1.0).SetArgDisplayNames("single");
        yield return new TestCaseData(Runs.Spgpe(0.3), 0.5).SetArgDisplayNames("spgpe");
    }

    [TestCaseSource(nameof(Samplers))]
    public void An_ideal_gas_has_Rayleigh_Jeans_occupations(IIntegrator sampler, double interval)
    {
        var means = Sample(sampler, interval, new(Small, 0), new(30, -1), field =>
            new() { ["N"] = field.Norm(), ["E"] = field.KineticEnergy() }
        );
        var atoms = Small.Energies.ToArray().Sum(epsilon => 30 / (epsilon + 1));
        var energy = Small.Energies.ToArray().Sum(epsilon => 30 * epsilon / (epsilon + 1));
        Runs.AssertAgree(means["N"], atoms, "N", largestError: 0.025 * atoms);
        Runs.AssertAgree(means["E"], energy, "E", largestError: 0.01 * energy);
    }

    [TestCaseSource(nameof(Samplers))]
    public void One_interacting_mode_matches_quadrature(IIntegrator sampler, double interval)
    {
        static double Weight(double n) => Math.Exp(-(0.5 * n * n / 2 - 2 * n) / 3);
        var exact = Integrate.OnClosedInterval(n => n * Weight(n), 0, 40) / Integrate.OnClosedInterval(Weight, 0, 40);
        var means = Sample(sampler, interval, new(ModeBasis.Circle(Box.Square(1), 1), 0.5), new(3, 2), field =>
            new() { ["N"] = field.Norm() }
        );
        Runs.AssertAgree(means["N"], exact, "N", largestError: 0.04 * exact);
    }

    [TestCaseSource(nameof(Samplers))]
    public void An_interacting_gas_obeys_equipartition(IIntegrator sampler, double interval)
    {
        using var energy = new FieldEnergy(Small, 0.15);
        var means = Sample(sampler, interval, new(Small, 0.15), new(35, 5.2), field =>
            new()
            {
                ["T"] = (2 * energy.Of(field.Amplitudes) - field.KineticEnergy() - 5.2 * field.Norm()) / Small.Count,
            }
        );
        Runs.AssertAgree(means["T"], 35, "T", largestError: 1);
    }

    [TestCaseSource(nameof(Samplers))]
    public void A_sampler_refuses_what_it_cannot_do(IIntegrator sampler, double interval)
    {
        var dynamics = new Dynamics(Small, 0.15) { Reservoir = _ => new(35, 5) };
        Assert.That(
            () => sampler.Start(dynamics with { Reservoir = null }),
            Throws.TypeOf<InputException>().With.Message.Contains("temperature")
        );
        Assert.That(
            () => sampler.Start(dynamics with { Potential = (x, _) => x }),
            Throws.TypeOf<InputException>().With.Message.Contains("potential")
        );

        using var stepper = sampler.Start(dynamics);
        var state = Uniform(Small, double.NaN);
        Assert.That(
            () => stepper.Advance(state, interval, new RandomStream(1, "test")),
            Throws.TypeOf<StepFailedException>().With.Message.Contains("finite")
        );
    }

    [Test]
    public void Hmc_leaves_a_pure_condensate_and_then_accepts_most_updates()
    {
        var basis = ModeBasis.Circle(Box.Square(30), 3);
        var state = Uniform(basis, 32);
        using var stepper = Runs.Hmc().Start(new(basis, 0.15) { Reservoir = _ => new(35, 5.2) });
        stepper.Advance(state, 40, new RandomStream(1, "tune"));
        var step = state["hmc.step"];
        stepper.Advance(state, 100, new RandomStream(1, "run"));
        Assert.That(state.Diagnostics["acceptance"], Is.InRange(0.65, 0.98));
        Assert.That(state["hmc.step"], Is.EqualTo(step), "detailed balance needs a fixed step");
    }

    [Test]
    public void A_stuck_chain_says_so()
    {
        var state = Uniform(Small, 1e6);
        state["hmc.updates"] = 1000;
        using var stepper = Runs.Hmc().Start(new(Small, 0.15) { Reservoir = _ => new(35, 5.2) });
        Assert.That(
            () => stepper.Advance(state, 1000, new RandomStream(1, "test")),
            Throws.TypeOf<StepFailedException>().With.Message.Contains("stuck")
        );
    }

    [Test]
    public void Spgpe_follows_a_changing_chemical_potential()
    {
        // At T = 0 and g = 0, dN/dt = 2γ·μ(t)·N.
        var state = Uniform(Small, 1);
        using var stepper = Runs.Spgpe(0.1).Start(new(Small, 0) { Reservoir = time => new(0, 0.5 * time) });
        stepper.Advance(state, 1.5, new RandomStream(1, "test"));
        stepper.Advance(state, 2.5, new RandomStream(2, "test"));
        Assert.That(state.Field.Norm() / Small.Box.Area, Is.EqualTo(Math.Exp(0.1 * 0.5 * 16)).Within(0.01).Percent);
    }

    [Test]
    public void Spgpe_with_little_damping_is_the_PGPE()
    {
        var state = new ChainState { Field = Reference.Modes() };
        using var stepper = Runs.Spgpe(1e-9)
            .Start(new(state.Field.Basis, Reference.Coupling) { Reservoir = _ => new(0, 0) });
        stepper.Advance(state, 2.5 / Units.Rubidium87.Millisecond, new RandomStream(1, "test"));
        var after = Reference.Modes("psi_after");
        var difference = after with
        {
            Amplitudes = [.. after.Amplitudes.Zip(state.Field.Amplitudes, Complex.Subtract)],
        };
        Assert.That(Math.Sqrt(difference.Norm() / after.Norm()), Is.LessThan(1e-5));
    }

    private static ChainState Uniform(ModeBasis basis, double density)
    {
        var state = new ChainState { Field = new(basis, new Complex[basis.Count]) };
        state.Field.Amplitudes[basis.Zero] = Math.Sqrt(density * basis.Box.Area);
        return state;
    }

    private static Averages Sample(
        IIntegrator sampler,
        double interval,
        Dynamics dynamics,
        Reservoir reservoir,
        Func<ModeField, Dictionary<string, double>> measure
    )
    {
        var state = Uniform(dynamics.Basis, 10);
        var random = new RandomStream(1, "test");
        using var stepper = sampler.Start(dynamics with { Reservoir = _ => reservoir });
        stepper.Advance(state, 100 * interval, random);
        return Runs.LogOf([
            .. Enumerable
                .Range(0, 4000)
                .Select(_ =>
                {
                    stepper.Advance(state, interval, random);
                    return measure(state.Field);
                }),
        ]);
    }
}
