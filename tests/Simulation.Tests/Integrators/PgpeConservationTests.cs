using CField.Integrators;
using static CField.Tests.Conservative.Trajectories;

namespace CField.Tests.Conservative;

internal sealed class PgpeConservationTests
{
    [TestCase("pgpe", false, 2000)]
    [TestCase("pgpe", true, 200)]
    [TestCase("pgpe-rk4", false, 10)]
    public void Norm_and_energy_hold_over_many_calls_of_8_ms(string name, bool single, int calls)
    {
        var start = Small();
        var state = Run(
            Integrator(name, new() { Precision = single ? Precision.Single : Precision.Double }),
            start,
            0.15,
            Milliseconds(8),
            calls
        );
        Assert.That(state.Field.Norm() / start.Norm(), Is.EqualTo(1).Within(1e-12));
        Assert.That(state.Field.Energy(0.15) / start.Energy(0.15), Is.EqualTo(1).Within(1e-8));
    }

    [Test]
    public void The_drift_that_is_reported_is_that_of_the_bare_steps()
    {
        // So short a call takes one step, which can be repeated here.
        var start = Small();
        var state = Run(Integrator("pgpe-rk4", new() { Tolerance = 1e-2 }), start, 0.15, 0.01);
        var bare = start.Copy();
        using var picture = new InteractionPicture<double>(start.Basis, Tableaux.Classic);
        picture.Load(bare.Amplitudes);
        picture.Step(0.01, 0.15, 0);
        picture.Store(bare.Amplitudes);
        Assert.That(
            state.Diagnostics["drift_N"],
            Is.EqualTo(bare.Norm() / start.Norm() - 1).Within(0.1).Percent.And.Not.Zero
        );
        Assert.That(
            state.Diagnostics["drift_E"],
            Is.EqualTo(bare.Energy(0.15) / start.Energy(0.15) - 1).Within(0.1).Percent.And.Not.Zero
        );
    }

    // The modes near the cutoff exchange their atoms within a few milliseconds, so an error this small a millisecond
    // cannot build up to a bias.
    [Test]
    public void Steps_and_projection_move_almost_no_atoms_into_or_out_of_any_shell()
    {
        var (field, exact) = (
            Run(Integrator("pgpe"), Reference.Modes(), Reference.Coupling, Milliseconds(2.5)).Field,
            Reference.Modes("psi_after")
        );
        foreach (
            var shell in Enumerable
                .Range(0, field.Basis.Count)
                .GroupBy(mode => (int)(Math.Sqrt(2 * field.Basis.Energies[mode]) / 0.6))
        )
        {
            Assert.That(Atoms(field, shell) / Atoms(exact, shell), Is.EqualTo(1).Within(1e-5), $"shell {shell.Key}");
        }
    }

    [Test]
    [Category("Validation")]
    public void Occupations_near_the_cutoff_agree_with_unprojected_short_steps([Values] bool single)
    {
        var bare = Run(Integrator("pgpe"), Thermal(Box.Square(20), 3.2, 45, 3, 32), 0.15, 200).Field;
        var outer = Enumerable
            .Range(0, bare.Basis.Count)
            .Where(mode => bare.Basis.Energies[mode] > 0.8 * 3.2 * 3.2 / 2)
            .ToList();
        var state = new ChainState { Field = bare.Copy() };
        using var stepper = Integrator("pgpe", new() { Precision = single ? Precision.Single : Precision.Double })
            .Start(new(bare.Basis, 0.15));
        var differences = new List<double>();
        double mean = 0;
        for (var sample = 0; sample < 4000; sample++)
        {
            stepper.Advance(state, 6, new RandomStream(1, "unused"));
            bare = FixedSteps(Tableaux.EighthOrder, bare, 0.15, 6, 130);
            differences.Add(Atoms(state.Field, outer) - Atoms(bare, outer));
            mean += Atoms(bare, outer) / 4000;
        }

        var blocks = differences.Chunk(200).Select(block => block.Average() / mean).ToList();
        var error = MathNet.Numerics.Statistics.Statistics.StandardDeviation(blocks) / Math.Sqrt(blocks.Count);
        TestContext.Out.WriteLine($"relative difference {blocks.Average():F4} ± {error:F4}");
        Assert.That(error, Is.LessThan(0.004));
        Assert.That(blocks.Average(), Is.Zero.Within(3.5 * error));
    }

    private static double Atoms(ModeField field, IEnumerable<int> modes) =>
        modes.Sum(mode => Math.Pow(field.Amplitudes[mode].Magnitude, 2));
}
