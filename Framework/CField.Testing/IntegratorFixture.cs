namespace CField.Testing;

/// <summary>
/// What every integrator owes the host, for a uniform gas and for each of the <see cref="IIntegrator.Abilities"/> that
/// it declares. Inherit from <see cref="ConservativeIntegratorFixture"/> or <see cref="ThermalIntegratorFixture"/>.
/// </summary>
public abstract class IntegratorFixture : PluginFixture<IIntegrator>
{
    private protected IntegratorFixture() { }

    /// <summary>Whether the integrator works on a lattice alone, and refuses the projected model.</summary>
    protected virtual bool LatticeOnly => false;

    /// <summary>Whether it works on a hopping lattice alone.</summary>
    protected virtual bool HoppingOnly => false;

    private protected Dynamics Problem =>
        HoppingOnly ? DeclaredProblems.Hopping
        : LatticeOnly ? DeclaredProblems.OnLattice
        : DeclaredProblems.Projected;

    private protected IEnumerable<(string Name, Dynamics Problem, Dynamics? Twin)> Declared =>
        DeclaredProblems.For(Create().Abilities, Problem);

    /// <summary>It moves the field, and adds the duration to the time.</summary>
    [Test]
    public void Advances_the_field_and_the_time()
    {
        var state = Advance(Create(), Problem, 2);
        Assert.That(state.Time, Is.EqualTo(2).Within(1e-12));
        Assert.That(state.Field!.Amplitudes, Is.Not.EqualTo(Start(Problem).Field!.Amplitudes));
    }

    /// <summary>
    /// A new instance carries on from a copy of the state exactly as the old one does, as after a checkpoint.
    /// </summary>
    [Test]
    public void Resumes_from_a_copy_of_the_state()
    {
        foreach (var problem in Declared.Select(declared => declared.Problem).Prepend(Problem))
        {
            var state = Start(problem);
            using var stepper = Create().Start(problem);
            stepper.Advance(state, 2, Noise(0));
            var copy = new ChainState { Field = state.Field!.Copy(), Time = state.Time };
            foreach (var (name, values) in state.Memory)
            {
                copy.Memory[name] = [.. values];
            }

            using var resumed = Create().Start(problem);
            stepper.Advance(state, 2, Noise(1));
            resumed.Advance(copy, 2, Noise(1));
            Assert.That(
                copy.Field!.Amplitudes,
                Is.EqualTo(state.Field.Amplitudes),
                "Keep what lasts between calls in ChainState.Memory, and draw only from the given Random."
            );
        }
    }

    /// <summary>It either feels a potential that is given as a plain function, or refuses it.</summary>
    [Test]
    public void Does_not_ignore_a_potential()
    {
        // One that declares a potential takes it from Dynamics.Trap, and another test holds it to that.
        if (Create().Abilities.HasFlag(Abilities.Potential))
        {
            return;
        }

        try
        {
            var rippled = Problem with { Potential = (x, _) => Math.Cos(2 * Math.PI * x / Problem.Basis.Box.Width) };
            Assert.That(
                Advance(Create(), rippled, 4).Field!.Amplitudes,
                Is.Not.EqualTo(Advance(Create(), Problem, 4).Field!.Amplitudes),
                "Apply Dynamics.Potential, or throw an InputException."
            );
        }
        catch (InputException refusal)
        {
            Assert.That(refusal.Message, Is.Not.Empty);
        }
    }

    /// <summary>
    /// A trap, its mean field, its motion and a ramp of g each change the outcome, if they are declared.
    /// </summary>
    [Test]
    public void Feels_all_that_it_declares()
    {
        foreach (var (name, problem, twin) in Declared.Where(declared => declared.Twin is not null))
        {
            var with = Advance(Create(), problem, 4).Field!;
            var without = Advance(Create(), twin!, 4).Field!;
            Assert.That(
                Distance(with, without.Amplitudes),
                Is.GreaterThan(1e-3),
                $"{name}: apply it, or do not declare it."
            );
        }
    }

    private protected static ChainState Start(Dynamics dynamics) =>
        new() { Field = TestSamples.RandomField(dynamics.Basis) };

    private protected static Random Noise(int call) => new RandomStream(1, "fixture", call);

    private protected static ChainState Advance(IIntegrator integrator, Dynamics dynamics, double duration)
    {
        var state = Start(dynamics);
        using var stepper = integrator.Start(dynamics);
        stepper.Advance(state, duration, Noise(0));
        return state;
    }

    // The difference of two fields, relative to the second.
    private protected static double Distance(ModeField field, Complex[] other)
    {
        var difference = new ModeField(field.Basis, [.. field.Amplitudes.Zip(other, Complex.Subtract)]);
        return Math.Sqrt(difference.Norm() / new ModeField(field.Basis, other).Norm());
    }
}
