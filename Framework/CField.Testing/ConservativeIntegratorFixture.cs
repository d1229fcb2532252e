namespace CField.Testing;

/// <summary>Checks an integrator of the PGPE against the conservation laws and a slow independent solution.</summary>
public abstract class ConservativeIntegratorFixture : IntegratorFixture
{
    // The mean field turns the phase by about five radians in this time.
    private const double Duration = 1;

    private readonly Dictionary<Dynamics, Complex[]> solutions = [];

    /// <summary>
    /// The order of a scheme with a fixed step; null for one that chooses its steps to meet a tolerance.
    /// </summary>
    protected abstract int? Order { get; }

    /// <summary>The relative error allowed in the field, N_C and E_C after one unit of time.</summary>
    protected virtual double Tolerance => 1e-4;

    /// <summary>It keeps N_C and E_C.</summary>
    [Test]
    public void Conserves_atom_number_and_energy()
    {
        var (before, after) = (Start(Problem).Field!, Advance(Create(), Problem, Duration).Field!);
        Assert.That(Create().Kind, Is.EqualTo(IntegratorKind.Conservative));
        Assert.That(after.Norm() / before.Norm(), Is.EqualTo(1).Within(Tolerance), "N_C");
        Assert.That(
            after.Energy(Problem.Coupling) / before.Energy(Problem.Coupling),
            Is.EqualTo(1).Within(Tolerance),
            "E_C"
        );
    }

    /// <summary>It solves the right equation, global phase included.</summary>
    [Test]
    public void Agrees_with_an_independent_solution() => Assert.That(Error(1), Is.LessThan(Tolerance));

    /// <summary>
    /// So it does on a lattice, in a trap, under a moving potential and a ramp of g, if it declares them.
    /// </summary>
    [Test]
    public void Solves_all_that_it_declares()
    {
        foreach (var (name, problem, _) in Declared)
        {
            Assert.That(Error(problem, 1), Is.LessThan(Tolerance), name);
        }
    }

    /// <summary>
    /// Half the step divides the error by 2 to the <see cref="Order"/>; or a far tighter tolerance divides it by at
    /// least ten.
    /// </summary>
    [Test]
    public void Converges()
    {
        if (Order is { } order)
        {
            Assert.That(Math.Log2(Error(1) / Error(0.5)), Is.EqualTo(order).Within(0.4), "The measured order");
        }
        else
        {
            Assert.That(Error(1e-4), Is.LessThan(Error(1) / 10), "The error at a tolerance 10,000 times tighter");
        }
    }

    /// <summary>
    /// Builds the integrator with its step, or else its tolerance, multiplied by <paramref name="scale"/>.
    /// </summary>
    protected abstract IIntegrator Create(double scale);

    /// <inheritdoc/>
    protected sealed override IIntegrator Create() => Create(1);

    private double Error(double scale) => Error(Problem, scale);

    private double Error(Dynamics problem, double scale)
    {
        if (!solutions.TryGetValue(problem, out var exact))
        {
            solutions[problem] = exact = DeclaredProblems.Solve(problem, Start(problem).Field!.Amplitudes, Duration);
        }

        return Distance(Advance(Create(scale), problem, Duration).Field!, exact);
    }
}
