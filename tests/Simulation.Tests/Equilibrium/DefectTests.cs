using CField.Simulations;

namespace CField.Tests.Equilibrium;

internal sealed class DefectTests
{
    private const double Side = 60;

    private static readonly ModeBasis Basis = ModeBasis.Circle(Box.Square(Side), 2);

    [Test]
    public void A_uniform_field_has_none() => Assert.That(In((_, _) => 1), Is.EqualTo(new Defects(false, false)));

    [Test]
    public void A_winding_phase_is_a_current() =>
        Assert.That(In((_, y) => Complex.FromPolarCoordinates(1, y)), Is.EqualTo(new Defects(false, true)));

    [Test]
    public void A_distant_pair_is_free() =>
        Assert.That(
            In((x, y) => new(Math.Cos(x) + Math.Cos(y) - 1, Math.Sin(y + 0.01))),
            Is.EqualTo(new Defects(true, false))
        );

    [Test]
    public void Bound_pairs_are_passed_over()
    {
        // The reference field has about a hundred vortices, of which only two outlast a 5 µm filter; this one adds a
        // condensate to it.
        var field = Reference.Modes();
        field.Amplitudes[field.Basis.Zero] *= 2;
        Assert.That(Defects.In(field, Reference.Coupling).Any, Is.False);
    }

    [TestCase(100, true)]
    [TestCase(200, false)]
    public void A_start_with_a_current_is_warned_of_in_a_cold_gas(double nanokelvin, bool warned)
    {
        var run = (
            Runs.Gas(20, nanokelvin, 2) with
            {
                Start = new Flowing(),
                Integrator = Runs.Pgpe(),
                Samples = 3,
                WarmUp = 0.1,
            }
        )
            .Build()
            .Finish();
        Assert.That(run.Result.Warnings.Any(warning => warning.Contains("persistent current")), Is.EqualTo(warned));
    }

    [Test]
    public void A_start_that_misses_the_density_by_far_fails_the_step()
    {
        var options = Runs.Gas(20, 100, 2) with { Start = new Flowing(), Density = 100, Samples = 200, WarmUp = 0.1 };
        Assert.That(
            () => options.Build().Finish(),
            Throws.TypeOf<StepFailedException>().With.Message.Contains("not the 40,000 asked for")
        );
    }

    // The arguments run from 0 to 2π across the box.
    private static Defects In(Func<double, double, Complex> shape)
    {
        Complex[] values =
        [
            .. Enumerable
                .Range(0, 64 * 64)
                .Select(i => 6 * shape(2 * Math.PI * (i % 64) / 64, 2 * Math.PI * (i / 64) / 64)),
        ];
        return Defects.In(new Grid<Complex>(Basis.Box, 64, 64, values).ToModes(Basis), 0.15);
    }

    private sealed class Flowing : IInitialState
    {
        public double RelativeCost(EquilibriumTarget target, ModeBasis basis) => 1;

        public Reservoir Prepare(
            EquilibriumTarget target,
            ModeBasis basis,
            IntegratorKind sampler,
            ChainState state,
            Action checkpoint
        )
        {
            state.Field = new(basis, new Complex[basis.Count]);
            state.Field.Amplitudes[basis.IndexOf(1, 0)] = Math.Sqrt(30 * basis.Box.Area);
            return new(target.Temperature, 4.5);
        }
    }
}
