using CField.Tests.Equilibrium;
using static CField.Tests.Conservative.TestPotentials;
using Matrices = MathNet.Numerics.LinearAlgebra.CreateMatrix;

namespace CField.Tests.Sampling;

/// <summary>The samplers on lattices and in traps, against exact sums and identities.</summary>
internal sealed class TrappedSamplerTests
{
    private static readonly Box Box = new(9, 6);

    [Test]
    public void An_ideal_gas_in_a_trap_fills_its_exact_levels(
        [Values("hmc", "spgpe")] string name,
        [Values] bool lattice
    )
    {
        var basis = lattice ? ModeBasis.Lattice(Box, 8, 6) : ModeBasis.Circle(Box, 3);
        var well = Still((x, y) => 4 - 2 * Math.Cos(2 * Math.PI * x / 9) - 2 * Math.Cos(2 * Math.PI * y / 6));
        var dynamics = new Dynamics(basis, 0) { Trap = TrapOf(well) };
        var columns = Enumerable
            .Range(0, basis.Count)
            .Select(mode =>
                Hamiltonian(dynamics, [.. Enumerable.Range(0, basis.Count).Select(k => (Complex)(k == mode ? 1 : 0))])
            );
        var levels = Matrices.DenseOfColumnArrays(columns).Evd().EigenValues.Select(level => level.Real).ToList();

        // This lies above the bottom of the well, by half the zero-point energy.
        var mu = levels.Min() / 2;
        var atoms = Mean(name, dynamics with { Reservoir = _ => new(10, mu) }, field => field.Norm());
        AssertAgree(atoms, levels.Sum(level => 10 / (level - mu)), widestError: 0.015);
    }

    [TestCase("hmc", 0.15, 35, 6)]
    [TestCase("hmc", 0.15, 35, -40)]
    [TestCase("hmc", 1e-4, 35, 0.1)]
    [TestCase("hmc", 5, 10, 30)]
    [TestCase("hmc", 0.15, 0.1, 6)]
    [TestCase("spgpe", 0.64, 10, 7)]
    public void A_gas_between_high_walls_obeys_equipartition(
        string name,
        double coupling,
        double temperature,
        double mu
    )
    {
        var wall = Still((x, y) => 500 * (1 + Math.Tanh((double.Hypot(x / 1.5, y) - 2.7) / 0.2)));
        var dynamics = new Dynamics(ModeBasis.Lattice(Box, 16, 12), coupling)
        {
            Trap = TrapOf(wall) with { Ceiling = 5 * Math.Max(temperature, mu) },
            Reservoir = _ => new(temperature, mu),
        };
        using var doubled = new FieldEnergy(dynamics with { Coupling = 2 * coupling });
        var virial = Mean(name, dynamics, field => doubled.Of(field.Amplitudes) - mu * field.Norm());
        AssertAgree(virial, dynamics.Basis.Count * temperature, widestError: temperature < 1 ? 0.1 : 0.015);
    }

    [Test]
    public void The_fast_noise_is_Gaussian_and_uncorrelated()
    {
        var numbers = new Complex[400_003];
        new RandomStream(1, "noise").FillWithGaussianPairs(numbers);
        double[] parts = [.. numbers.SelectMany(number => new[] { number.Real, number.Imaginary })];
        var error = 1 / Math.Sqrt(parts.Length);
        Assert.That(parts.Average(), Is.Zero.Within(4 * error));
        Assert.That(parts.Average(x => x * x), Is.EqualTo(1).Within(4 * Math.Sqrt(2) * error));
        Assert.That(parts.Average(x => x * x * x * x), Is.EqualTo(3).Within(4 * Math.Sqrt(96) * error));
        Assert.That(parts.Count(x => Math.Abs(x) > 3), Is.EqualTo(0.0026998 * parts.Length).Within(4 * 46.5));
        foreach (var lag in new[] { 1, 16, 400_000 })
        {
            var pairs = parts.Zip(parts.Skip(lag)).ToList();
            Assert.That(pairs.Average(pair => pair.First * pair.Second), Is.Zero.Within(6 * error));
            Assert.That(pairs.Average(pair => Math.Pow(pair.First * pair.Second, 2)), Is.EqualTo(1).Within(20 * error));
        }
    }

    private static Complex[] Hamiltonian(Dynamics dynamics, Complex[] amplitudes) =>
        [
            .. LocalTerm(dynamics, amplitudes, 0)
                .Select((local, k) => local + dynamics.Basis.Energies[k] * amplitudes[k]),
        ];

    private static Estimate Mean(string name, Dynamics dynamics, Func<ModeField, double> measure)
    {
        const int Settling = 200;
        const int Samples = 3000;
        IIntegrator sampler = name == "hmc" ? Runs.Hmc() : Runs.Spgpe(0.3);
        var state = new ChainState { Field = new(dynamics.Basis, new Complex[dynamics.Basis.Count]) };
        var random = new RandomStream(1, "test");
        var series = new List<double>();
        using var stepper = sampler.Start(dynamics);
        for (var sample = 0; sample < Settling + Samples; sample++)
        {
            stepper.Advance(state, name == "hmc" ? 1 : 0.5, random);
            series.Add(measure(state.Field));
        }

        return Estimate.Mean(series[Settling..], "chain");
    }

    private static void AssertAgree(Estimate mean, double exact, double widestError)
    {
        Assert.That(mean.Error, Is.LessThan(widestError * exact));
        Assert.That(mean.Value, Is.EqualTo(exact).Within(4 * mean.Error));
    }
}
