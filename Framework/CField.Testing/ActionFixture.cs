namespace CField.Testing;

/// <summary>Checks what an experiment relies on when it applies an action.</summary>
public abstract class ActionFixture : PluginFixture<IAction>
{
    /// <summary>The gas that the action is applied to, in both models. It fills a periodic box of 24 × 18 µm.</summary>
    protected virtual Gas Gas => TestSamples.Gas;

    /// <summary>It accepts the gas, changes the field, and gives a finite one in the same basis.</summary>
    [Test]
    public void Gives_a_new_field_in_the_same_basis([Values] bool onLattice)
    {
        var (field, gas) = Start(onLattice);
        Assert.That(Create().Check(gas), Is.Not.Null);
        var after = Create().Apply(field, gas, Random());
        Assert.That(after.Basis, Is.SameAs(field.Basis));
        Assert.That(after.Amplitudes, Has.Length.EqualTo(field.Basis.Count));
        Assert.That(after.Norm(), Is.Positive.And.LessThan(double.PositiveInfinity));
        Assert.That(after.Amplitudes, Is.Not.EqualTo(field.Amplitudes), "The action changed nothing.");
    }

    /// <summary>The field that it is given stays as it was.</summary>
    [Test]
    public void Leaves_the_given_field_alone([Values] bool onLattice)
    {
        var (field, gas) = Start(onLattice);
        var before = field.Copy();
        _ = Create().Apply(field, gas, Random());
        Assert.That(field.Amplitudes, Is.EqualTo(before.Amplitudes), "Change a copy of the field.");
    }

    /// <summary>The outcome depends on the arguments alone, so that a resumed shot has the same bits.</summary>
    [Test]
    public void Depends_on_its_arguments_alone([Values] bool onLattice)
    {
        var ((field, gas), (other, otherGas)) = (Start(onLattice), Start(!onLattice));
        var used = Create();
        _ = used.Apply(other, otherGas, Random());
        Assert.That(
            used.Apply(field, gas, Random()).Amplitudes,
            Is.EqualTo(Create().Apply(field, gas, Random()).Amplitudes),
            "Keep nothing between calls, and take random numbers only from the argument."
        );
    }

    /// <summary>It leaves the box and the atoms of the gas as they are.</summary>
    [Test]
    public void Keeps_the_box_and_the_atoms()
    {
        var after = Create().After(Gas);
        Assert.That((after.Box, after.Units), Is.EqualTo((Gas.Box, Gas.Units)));
    }

    private static RandomStream Random() => new(1, "action");

    private (ModeField Field, Gas Gas) Start(bool onLattice)
    {
        var basis = onLattice ? ModeBasis.Lattice(Gas.Box, 32, 24) : ModeBasis.Circle(Gas.Box, Gas.Cutoff ?? 3);
        return (TestSamples.RandomField(basis), Gas with { Cutoff = basis.Cutoff, Lattice = basis.Sites });
    }
}
