namespace CField.Testing;

/// <summary>
/// What every integrator owes the host. Inherit from <see cref="ConservativeIntegratorFixture"/> or
/// <see cref="ThermalIntegratorFixture"/>.
/// </summary>
public abstract class IntegratorFixture : PluginFixture<IIntegrator>
{
    private protected IntegratorFixture() { }

    private protected static Dynamics Problem { get; } =
        new(ModeBasis.Circle(new(9, 6), 3), 0.15) { Reservoir = _ => new(35, 5.2) };

    /// <summary>It moves the field, and adds the duration to the time.</summary>
    [Test]
    public void Advances_the_field_and_the_time()
    {
        var state = Advance(Create(), Problem, 2);
        Assert.That(state.Time, Is.EqualTo(2).Within(1e-12));
        Assert.That(state.Field!.Amplitudes, Is.Not.EqualTo(Start().Field!.Amplitudes));
    }

    /// <summary>A new instance carries on from a copy of the state exactly as the old one does, so a checkpoint loses nothing.</summary>
    [Test]
    public void Resumes_from_a_copy_of_the_state()
    {
        var state = Start();
        using var stepper = Create().Start(Problem);
        stepper.Advance(state, 2, Noise(0));
        var copy = new ChainState { Field = state.Field!.Copy(), Time = state.Time };
        foreach (var (name, values) in state.Memory)
        {
            copy.Memory[name] = [.. values];
        }

        using var resumed = Create().Start(Problem);
        stepper.Advance(state, 2, Noise(1));
        resumed.Advance(copy, 2, Noise(1));
        Assert.That(
            copy.Field!.Amplitudes,
            Is.EqualTo(state.Field.Amplitudes),
            "Keep what lasts between calls in ChainState.Memory, and draw only from the given Random."
        );
    }

    /// <summary>It either feels an external potential or refuses it.</summary>
    [Test]
    public void Does_not_ignore_a_potential()
    {
        try
        {
            var trapped = Advance(
                Create(),
                Problem with
                {
                    Potential = (x, _) => Math.Cos(2 * Math.PI * x / Problem.Basis.Box.Width),
                },
                4
            );
            Assert.That(
                trapped.Field!.Amplitudes,
                Is.Not.EqualTo(Advance(Create(), Problem, 4).Field!.Amplitudes),
                "Apply Dynamics.Potential, or throw an InputException."
            );
        }
        catch (InputException refusal)
        {
            Assert.That(refusal.Message, Is.Not.Empty);
        }
    }

    private protected static ChainState Start() => new() { Field = TestSamples.RandomField(Problem.Basis) };

    private protected static Random Noise(int call) => new RandomStream(1, "fixture", call);

    private protected static ChainState Advance(IIntegrator integrator, Dynamics dynamics, double duration)
    {
        var state = Start();
        using var stepper = integrator.Start(dynamics);
        stepper.Advance(state, duration, Noise(0));
        return state;
    }
}
