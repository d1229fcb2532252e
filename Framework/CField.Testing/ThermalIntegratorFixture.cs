namespace CField.Testing;

/// <summary>
/// Checks that a stochastic or Monte Carlo integrator samples exp(−(E_C − μ_C·N_C)/T). Build it with strong damping, so
/// that it mixes fast.
/// </summary>
public abstract class ThermalIntegratorFixture : IntegratorFixture
{
    private const double AllowedErrors = 4;
    private const double AllowedBias = 0.01;
    private const double WidestError = 0.04;

    /// <summary>The number of samples, one unit of duration apart. A tenth as many come first, to settle.</summary>
    protected virtual int Samples => 1000;

    /// <summary>In an ideal gas a mode holds T/(ε_k − μ_C) atoms.</summary>
    [Test]
    public void Gives_an_ideal_gas_its_occupations()
    {
        var bath = new Reservoir(30, -1);
        var energies = Problem.Basis.Energies.ToArray();
        var fields = Chain(Problem with { Coupling = 0, Reservoir = _ => bath });
        AssertMean(
            fields.ConvertAll(field => field.Norm()),
            energies.Sum(energy => bath.Temperature / (energy - bath.ChemicalPotential)),
            "N_C"
        );
        AssertMean(
            fields.ConvertAll(field => field.KineticEnergy()),
            energies.Sum(energy => energy * bath.Temperature / (energy - bath.ChemicalPotential)),
            "E_C"
        );
    }

    /// <summary>With interactions, the mean of E_kinetic + 2·E_interaction − μ_C·N_C is T for each mode.</summary>
    [Test]
    public void Obeys_equipartition_with_interactions()
    {
        var bath = Problem.Reservoir!(0);
        var virial = Chain(Problem)
            .ConvertAll(field => field.Energy(2 * Problem.Coupling) - bath.ChemicalPotential * field.Norm());
        AssertMean(virial, Problem.Basis.Count * bath.Temperature, "The virial");
    }

    /// <summary>So is the mean of ⟨c, Hc⟩ − μ_C·N_C on a lattice and in a trap, if it declares them.</summary>
    [Test]
    public void Obeys_equipartition_in_all_that_it_declares()
    {
        var bath = Problem.Reservoir!(0);
        foreach (
            var (name, problem, _) in Declared.Where(declared =>
                declared.Problem is { Trap: null or { Moves: false }, CouplingAt: null }
            )
        )
        {
            double Virial(ModeField field) =>
                field.Amplitudes.Zip(DeclaredProblems.Hamiltonian(problem, field.Amplitudes, 0), FieldEnergy.Dot).Sum()
                - bath.ChemicalPotential * field.Norm();
            AssertMean(
                Chain(problem).ConvertAll(Virial),
                problem.Basis.Count * bath.Temperature,
                $"The virial ({name})"
            );
        }
    }

    private static void AssertMean(List<double> series, double exact, string name)
    {
        var mean = Estimate.Mean(series, name);
        Assert.That(
            mean.Error,
            Is.LessThan(WidestError * exact),
            $"{name} is too uncertain to judge. Raise Samples, or the damping."
        );
        Assert.That(mean.Value, Is.EqualTo(exact).Within(AllowedErrors * mean.Error + AllowedBias * exact), name);
    }

    private List<ModeField> Chain(Dynamics dynamics)
    {
        var integrator = Create();
        var state = Start(dynamics);
        var fields = new List<ModeField>();
        Assert.That(integrator.Kind, Is.Not.EqualTo(IntegratorKind.Conservative), "Declare the integrator's Kind.");
        using var stepper = integrator.Start(dynamics);
        for (var i = 0; i < Samples + Samples / 10; i++)
        {
            stepper.Advance(state, 1, Noise(i));
            fields.Add(state.Field!.Copy());
        }

        return fields[^Samples..];
    }
}
