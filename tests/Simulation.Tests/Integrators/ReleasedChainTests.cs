using CField.Integrators;

namespace CField.Tests.Conservative;

/// <summary>Stored runs go on only while these numbers, which release 1.0.0 printed, stay as they are.</summary>
internal sealed class ReleasedChainTests
{
    [TestCase("pgpe", 84.14789199563441, 15)]
    [TestCase("pgpe, single", 41.13896942008793, 8.25)]
    [TestCase("pgpe-rk4", 322.5442412218864, 6.25)]
    [TestCase("hmc", 98, 10.6)]
    [TestCase("hmc, long", 224.04, 11.52)]
    [TestCase("spgpe", 381.93233191103167, 170.93387166422696)]
    public void Runs_are_cut_into_the_same_pieces(string name, double interacting, double ideal)
    {
        var basis = ModeBasis.Circle(new(60, 45), 3.1);
        double Work(double coupling, double mu) =>
            Integrator(name).CheckpointWork(new(basis, coupling) { Reservoir = _ => new(35, mu) });
        Assert.That(Work(0.15, 5.2), Is.EqualTo(interacting).Within(2).Ulps);
        Assert.That(Work(0, -1), Is.EqualTo(ideal).Within(2).Ulps);
    }

    // Other steps would move the trajectories by their errors of 1e-6 and more, and other random numbers altogether.
    [TestCase("pgpe", 5.5254950792, 4.1753248700, 1e-9)]
    [TestCase("pgpe-rk4", 5.5254907052, 4.1753147731, 1e-9)]
    [TestCase("hmc", 11.2072521126, -0.1830778737, 1e-7)]
    [TestCase("spgpe", -1.2645706450, 7.1442088129, 1e-9)]
    public void Chains_take_the_same_steps_and_random_numbers(
        string name,
        double real,
        double imaginary,
        double roundOff
    )
    {
        var basis = ModeBasis.Circle(new(12, 9), 3);
        var random = new RandomStream(1, "start");
        var start = basis
            .Energies.ToArray()
            .Select(energy => random.NextGaussianPair() * Math.Sqrt(30 / (energy + 0.3)));
        var state = new ChainState { Field = new(basis, [.. start]) };
        var integrator = Integrator(name);
        using var stepper = integrator.Start(new(basis, 0.15) { Reservoir = _ => new(35, 5.2), Units = new(39) });
        for (var call = 0; call < 2; call++)
        {
            stepper.Advance(
                state,
                integrator.Kind == IntegratorKind.MonteCarlo ? 20 : 0.5,
                new RandomStream(1, "run", call)
            );
        }

        Assert.That(state.Field.Amplitudes[basis.Zero].Real, Is.EqualTo(real).Within(roundOff));
        Assert.That(state.Field.Amplitudes[3].Imaginary, Is.EqualTo(imaginary).Within(roundOff));
    }

    private static IIntegrator Integrator(string name) =>
        name switch
        {
            "pgpe" => new Pgpe(new(), new TestTaskContext()),
            "pgpe, single" => new Pgpe(new() { Precision = Precision.Single, Tolerance = 1e-4 }, new TestTaskContext()),
            "pgpe-rk4" => new PgpeRk4(new() { Tolerance = 1e-3 }, new TestTaskContext()),
            "hmc" => new HybridMonteCarlo(new(), new TestTaskContext()),
            "hmc, long" => new HybridMonteCarlo(
                new() { Length = 2, Precision = Precision.Single },
                new TestTaskContext()
            ),
            _ => new StochasticPgpe(new(), new TestTaskContext()),
        };
}
