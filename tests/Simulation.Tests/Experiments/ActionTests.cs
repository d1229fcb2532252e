using CField.Simulations;
using CField.Tests.Equilibrium;

namespace CField.Tests.Experiments;

internal sealed class ActionTests
{
    // The known slope of the core at its centre is 0.5831895 in units of 1/√(2g·n).
    [Test]
    public void The_core_has_its_known_slope_and_its_far_tail()
    {
        Assert.That(VortexCore.Amplitude(0.01, 1) / 0.01, Is.EqualTo(0.5831895 * Math.Sqrt(2)).Within(1e-4));
        Assert.That(1 - VortexCore.Amplitude(20, -2), Is.EqualTo(1 / 400.0).Within(1).Percent);
    }

    [TestCase(30, 20)]
    [TestCase(8, 200)]
    [TestCase(200, 8)]
    public void The_phase_of_vortices_joins_up_across_the_box_with_the_least_flow(double width, double height)
    {
        var box = new Box(width, height);
        Vortex[] vortices =
        [
            new(0.05 * width, 0.3 * height, 2),
            new(0.9 * width, 0.4 * height, -1),
            new(0.8 * width, 0.1 * height, -1),
        ];
        double Phase(double x, double y) => VortexPhase.InBox(vortices, box, x * width, y * height);
        double Turn(double from, double to) => Math.IEEERemainder(to - from, 2 * Math.PI);
        foreach (var share in new[] { 0.0, 0.23, 0.71 })
        {
            Assert.That(Turn(Phase(0, share), Phase(1, share)), Is.Zero.Within(1e-9));
            Assert.That(Turn(Phase(share, 0), Phase(share, 1)), Is.Zero.Within(1e-9));
        }

        // The winding along y, averaged over x, is the mean flow in units of 2π/L.
        double Winding(double x) =>
            Enumerable.Range(0, 2000).Sum(i => Turn(Phase(x, i / 2000.0), Phase(x, (i + 1) / 2000.0))) / (2 * Math.PI);
        Assert.That(Enumerable.Range(0, 20).Average(i => Winding((i + 0.5) / 20)), Is.EqualTo(-0.4).Within(1e-9));
    }

    [Test]
    public void A_shot_goes_on_from_any_frame_with_the_same_bits()
    {
        var basis = ModeBasis.Circle(Box.Square(8), 3);
        var field = new ModeField(basis, new Complex[basis.Count]);
        field.Amplitudes[basis.Zero] = 30;
        var gas = new Gas(basis.Box) { Coupling = 0.15, Cutoff = 3 };
        var source = new StepInput("gas", new() { Gas = gas })
        {
            Samples = new OneSample(new(gas, 0) { Modes = field }),
        };
        var options = new ExperimentOptions
        {
            Interval = 0.4,
            Stages =
            [
                new() { Do = [new VacuumNoise(new())], Duration = 1 },
                new()
                {
                    Duration = 1,
                    Ramp = 0.5,
                    G = 0.3,
                    Damping = 0.1,
                    Temperature = 20,
                },
                new()
                {
                    Do = [new Imprint(new() { Phase = "sin(pi*x/4)" })],
                    Duration = 0.8,
                    Damping = 0,
                },
            ],
        };
        ISimulation Shot(ulong seed = 1) =>
            new Experiment(options, Runs.Pgpe(), Runs.Pgpe(), Runs.Spgpe(0.01), new TestTaskContext(seed)).Shot(
                0,
                source,
                new()
            );

        var expected = Shot().Finish(null, null, source).Samples;
        var state = new ChainState();
        Shot().Prepare(state, [source], () => { });
        foreach (var sample in expected)
        {
            state = state.Copy();
            Shot().Next(state, sample.Index, () => { });
            Assert.That(state.Field.Amplitudes, Is.EqualTo(sample.Modes.Amplitudes), $"frame {sample.Index}");
        }

        Assert.That(expected, Has.Count.EqualTo(8));
        Assert.That(
            Shot(2).Finish(null, null, source).Samples[0].Modes.Amplitudes,
            Is.Not.EqualTo(expected[0].Modes.Amplitudes)
        );
    }

    private sealed class OneSample(Sample sample) : ISampleSet
    {
        public int Count => 1;

        public IEnumerable<Sample> Read(int first, int count) => [sample];
    }
}
