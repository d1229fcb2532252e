namespace CField.Testing;

/// <summary>Checks an integrator of the PGPE against the conservation laws and a slow independent solution.</summary>
public abstract class ConservativeIntegratorFixture : IntegratorFixture
{
    // The mean field turns the phase by about five radians in this time.
    private const double Duration = 1;

    private static readonly Lazy<Complex[]> Exact = new(Solve);

    /// <summary>The order of a scheme with a fixed step; null for one that chooses its steps to meet a tolerance.</summary>
    protected abstract int? Order { get; }

    /// <summary>The relative error allowed in the field, N_C and E_C after one unit of time.</summary>
    protected virtual double Tolerance => 1e-4;

    /// <summary>It keeps N_C and E_C.</summary>
    [Test]
    public void Conserves_atom_number_and_energy()
    {
        var (before, after) = (Start().Field!, Advance(Create(), Problem, Duration).Field!);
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
    /// Half the step divides the error by 2 to the <see cref="Order"/>; or a far tighter tolerance divides it by at least ten.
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

    /// <summary>Builds the integrator with its step, or else its tolerance, multiplied by <paramref name="scale"/>.</summary>
    protected abstract IIntegrator Create(double scale);

    /// <inheritdoc/>
    protected sealed override IIntegrator Create() => Create(1);

    // Classic Runge–Kutta steps on the whole equation, short enough for an error near 1e-11.
    private static Complex[] Solve()
    {
        const int Steps = 2000;
        const double Step = Duration / Steps;
        static Complex[] Moved(Complex[] from, double time, Complex[] rate) =>
            [.. from.Zip(rate, (c, change) => c + time * change)];

        var field = Start().Field!.Amplitudes;
        for (var i = 0; i < Steps; i++)
        {
            var first = Rate(field);
            var second = Rate(Moved(field, Step / 2, first));
            var third = Rate(Moved(field, Step / 2, second));
            var fourth = Rate(Moved(field, Step, third));
            field = [.. field.Select((c, k) => c + Step / 6 * (first[k] + 2 * (second[k] + third[k]) + fourth[k]))];
        }

        return field;
    }

    private static Complex[] Rate(Complex[] amplitudes)
    {
        var basis = Problem.Basis;
        var (columns, rows) = basis.AliasFreeGrid();
        var cubic = new ModeField(basis, amplitudes)
            .ToGrid(columns, rows)
            .Map(psi => psi * Complex.Conjugate(psi) * psi)
            .ToModes(basis)
            .Amplitudes;
        return
        [
            .. amplitudes.Select(
                (c, k) => -Complex.ImaginaryOne * (basis.Energies[k] * c + Problem.Coupling * cubic[k])
            ),
        ];
    }

    private double Error(double scale)
    {
        var field = Advance(Create(scale), Problem, Duration).Field!;
        return Math.Sqrt(
            new ModeField(field.Basis, [.. field.Amplitudes.Zip(Exact.Value, Complex.Subtract)]).Norm()
                / Start().Field!.Norm()
        );
    }
}
