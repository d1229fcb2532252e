using CField.IRegion;
using CField.Simulations;

namespace CField.Tests.Equilibrium;

internal sealed class QuenchTests
{
    private static readonly QuenchSimulation.Options Usual = new()
    {
        Box = Box.Square(16),
        InitialTemperature = 350,
        FinalTemperature = 100,
        Ramp = 40,
        Hold = 160,
        Samples = 101,
        Cutoff = 3.5,
        CutoffRule = new PopovCutoff(new()),
        IRegion = new HartreeFock(),
        Integrator = Runs.Spgpe(0.2),
        Sampler = Runs.Tuner(),
    };

    [Test]
    public void A_quench_turns_a_normal_gas_into_the_cold_equilibrium()
    {
        var run = Build(Usual).Finish();
        var gas = run.Result.Gas;
        double Condensed(Sample sample) =>
            Math.Pow(sample.Modes.Amplitudes[sample.Modes.Basis.Zero].Magnitude, 2) / (40 * 256);
        var late = run.Samples[60..];

        Assert.That(gas.Stationary, Is.False);
        Assert.That(
            run.Samples.Select(sample => sample.Time * gas.Units.Millisecond),
            Is.EqualTo(Enumerable.Range(0, 101).Select(i => 2.0 * i)).Within(1e-9)
        );
        Assert.That(Condensed(run.Samples[0]), Is.LessThan(0.1));
        Assert.That(late.Average(Condensed), Is.GreaterThan(0.6));
        Assert.That(
            late.Average(sample => sample.Modes.Norm()) / 256 + gas.IRegionDensity,
            Is.EqualTo(40).Within(1).Percent
        );
    }

    [Test]
    public void The_warm_up_resumes_and_seeds_differ()
    {
        var options = Usual with { Ramp = 0, Hold = 1, Samples = 2, WarmUp = 0.1 };
        var (state, other) = (new ChainState(), new ChainState());
        var first = Build(options).Finish(state).Samples[0].Modes.Amplitudes;
        Assert.That(Build(options, 2).Finish(other).Samples[0].Modes.Amplitudes, Is.Not.EqualTo(first));
        Assert.That(other.Memory["quench.ends"], Is.EqualTo(state.Memory["quench.ends"]));
        Runs.AssertResumes(() => Build(options), 0);
    }

    [Test]
    public void The_warm_up_of_a_lattice_resumes()
    {
        var small = Usual with { Box = Box.Square(3), Ramp = 0, Hold = 0.1, Samples = 2, WarmUp = 0.1 };
        var rule = new OccupationCutoff(new() { Sampler = Runs.Tuner() });
        Runs.AssertResumes(() => Build(small with { Model = FieldModel.Lattice, Cutoff = null, CutoffRule = rule }), 0);
    }

    [Test]
    public void A_quench_needs_a_reservoir_and_some_time()
    {
        Assert.That(
            () => Build(Usual with { Integrator = Runs.Pgpe() }),
            Throws.TypeOf<InputException>().With.Message.Contains("spgpe")
        );
        Assert.That(
            () => Build(Usual with { Ramp = 0, Hold = 0 }),
            Throws.TypeOf<InputException>().With.Message.Contains("no time")
        );
    }

    private static QuenchSimulation Build(QuenchSimulation.Options options, ulong seed = 1) =>
        new(options, new TestTaskContext(seed));
}
