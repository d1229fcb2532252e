using CField.Integrators;
using CField.Terms;
using CField.Tests.Conservative;
using static CField.Tests.Terms.SomeTerms;

namespace CField.Tests.Terms;

/// <summary>Real time with each term, in working units.</summary>
internal sealed class TermMotionTests
{
    private const double Density = 40;

    private static readonly ModeBasis Cloudy = ModeBasis.Lattice(new(14, 14), 40, 48);

    private static readonly Dictionary<string, Func<EquationTerm[]>> Equations = new()
    {
        ["dipolar"] = () => [DipolarPlugin(0.1, 0.3, 50, isolated: true).Bound()],
        ["rotation"] = () => [RotationPlugin(0.6).Bound()],
        ["local"] = () => [LocalPlugin("0.03*n^2.5*(1 + sin(2*t + x/3))").Bound()],
        ["phase"] = () => [Drifting(0.5).AsPlugin().Bound()],
        ["ramped"] = () =>
            [
                RotationPlugin(0.6).Bound() with
                {
                    WeightAt = t => t,
                },
                DipolarPlugin(0.1, 0.3).Bound() with
                {
                    WeightAt = t => 1 - t,
                },
            ],
    };

    [Test]
    public void Split_steps_converge_in_second_order_to_the_equation_of_the_force(
        [Values("dipolar", "rotation", "local", "phase", "ramped")] string name
    )
    {
        var dynamics = new Dynamics(Cloudy, 0.15) { Terms = Equations[name](), Trap = new([new Bowl(1)], Rubidium) };
        var start = OnSites(Cloudy, (x, y) => 4 * Complex.Exp(new(-Math.Pow(x - 1, 2) / 3 - y * y / 2, 0.8 * y)));
        var exact = ByRungeKutta(dynamics, start, duration: 0.4, steps: 200);
        double Error(int steps) => Trajectories.Distance(BySplitting(dynamics, start, 0.4, steps), exact);

        Assert.That(Math.Log2(Error(20) / Error(40)), Is.EqualTo(2).Within(0.1));
        Assert.That(Error(40), Is.LessThan(1e-3));
    }

    // ω² = ε·(ε + 2n·(g + U(k) + ∂²e/∂n²)). Modes 5 to 9 of the first gas lie round its roton.
    [TestCase(0.0, 0.16, 0, 0, 1)]
    [TestCase(0.0, 0.16, 0, 0, 2)]
    [TestCase(0.0, 0.16, 0, 0, 4)]
    [TestCase(0.0, 0.16, 0, 0, 5)]
    [TestCase(0.1, 0.06, 60, 0, 3)]
    [TestCase(0.1, 0.0, 0, 0.03, 3)]
    [TestCase(0.1, 0.0, 0, -0.004, 2)]
    public void Ripples_have_Bogoliubovs_spectrum(double g, double dipolar, double degrees, double stiff, int mode)
    {
        var pair = (PairTerm)DipolarPlugin(dipolar, 0.5, degrees).Bound();
        var dynamics = new Dynamics(ModeBasis.Lattice(new(10, 4), 32, 8), g)
        {
            Terms = [pair, LocalPlugin(FormattableString.Invariant($"{stiff}*n^2.5")).Bound()],
        };
        var k = 2 * Math.PI * mode / 10;
        var stiffness = g + (pair.Interaction(k, 0) + 3.75 * stiff * Math.Sqrt(Density)) / Rubidium.Nanokelvin;
        var expected = Math.Sqrt(k * k / 2 * (k * k / 2 + 2 * Density * stiffness));
        Assert.That(RippleFrequency(dynamics, k, 1 / expected), Is.EqualTo(expected).Within(0.1).Percent);
    }

    [Test]
    public void Upright_dipoles_have_a_roton()
    {
        var dynamics = new Dynamics(ModeBasis.Lattice(new(10, 4), 32, 8), 0)
        {
            Terms = [DipolarPlugin(0.16, 0.5).Bound()],
        };
        double[] measured =
        [
            .. Enumerable.Range(2, 6).Select(mode => RippleFrequency(dynamics, 0.2 * Math.PI * mode, 0.2)),
        ];
        Assert.That(measured[3], Is.LessThan(0.7 * Math.Min(measured[0], measured[5])));
    }

    // Kohn's theorem, seen from the frame: the centre of mass swings at ω, and turns backward at Ω.
    [Test]
    public void In_a_turning_frame_the_dipole_mode_splits()
    {
        var dynamics = new Dynamics(Cloudy, 0.15)
        {
            Terms = Equations["rotation"](),
            Trap = new([new Bowl(1)], Rubidium),
        };
        var start = OnSites(Cloudy, (x, y) => 4 * Math.Exp(-(Math.Pow(x - 1, 2) + y * y) / 3));
        var end = BySplitting(dynamics, start, duration: 2.5, steps: 500).ToGrid(40, 48);
        var centre =
            end.Values.Select(
                    (psi, i) => FieldEnergy.Dot(psi, psi) * new Complex(i % 40 * end.Dx - 7, i / 40 * end.Dy - 7)
                )
                .Aggregate(Complex.Add)
            * end.Dx
            * end.Dy
            / start.Norm();
        Assert.That(
            (centre - Math.Cos(2.5) * Complex.FromPolarCoordinates(1, -0.6 * 2.5)).Magnitude,
            Is.LessThan(1e-4)
        );
    }

    [TestCase(0.04, 0, 0)]
    [TestCase(0, 0.001, 0)]
    [TestCase(0, 0, 0.00005)]
    public void A_uniform_gas_follows_the_rate_equation_of_its_loss(double one, double two, double three)
    {
        const double Milliseconds = 30;
        var loss = new Loss(
            new()
            {
                OneBody = one,
                TwoBody = two,
                ThreeBody = three,
            }
        );
        var dynamics = new Dynamics(ModeBasis.Lattice(Box.Square(4), 8, 8), 0.15) { Terms = [loss.Bound()] };
        var state = new ChainState { Field = OnSites(dynamics.Basis, (_, _) => Math.Sqrt(Density)) };
        using var stepper = Split(Precision.Single).Start(dynamics);
        stepper.Advance(state, Milliseconds / Rubidium.Millisecond, new RandomStream(1, "unused"));

        var left =
            Math.Exp(-one * Milliseconds)
            / (1 + two * Density * Milliseconds)
            / Math.Sqrt(1 + 2 * three * Density * Density * Milliseconds);
        Assert.That(state.Field.Norm() / 16 / Density, Is.EqualTo(left).Within(0.02).Percent);
    }

    [Test]
    public void An_absorbing_edge_swallows_a_packet_and_spares_the_middle()
    {
        var edge = new Loss(new() { OneBody = 30, Profile = "clip((abs(x) - 8)/8, 0, 1)^2" });
        var dynamics = new Dynamics(ModeBasis.Lattice(new(32, 4), 96, 8), 0) { Terms = [edge.Bound()] };
        var packet = OnSites(dynamics.Basis, (x, _) => Complex.Exp(new(-x * x / 4, 4 * x)));
        Assert.That(BySplitting(dynamics, packet, 0.5, 100).Norm() / packet.Norm(), Is.EqualTo(1).Within(1e-6));
        Assert.That(BySplitting(dynamics, packet, 8, 1600).Norm() / packet.Norm(), Is.LessThan(1e-3));
    }

    // Townes's soliton has |g|·N = 5.85.
    [TestCase(5.0, false)]
    [TestCase(7.0, true)]
    public void An_attractive_cloud_collapses_only_past_its_critical_number(double product, bool collapses)
    {
        var attraction = LocalPlugin(FormattableString.Invariant($"-{product / Math.PI * Rubidium.Nanokelvin / 2}*n^2"))
            .Bound();
        var dynamics = new Dynamics(ModeBasis.Lattice(Box.Square(12), 64, 64), 0)
        {
            Terms = [attraction with { Name = "pull" }],
        };
        var state = new ChainState { Field = OnSites(dynamics.Basis, (x, y) => Math.Exp(-(x * x + y * y) / 2)) };
        using var stepper = Split(Precision.Double).Start(dynamics);
        Assert.That(
            () => stepper.Advance(state, 3, new RandomStream(1, "unused")),
            collapses
                ? Throws.TypeOf<StepFailedException>().With.Message.Contains("collapses").And.Message.Contains("'pull'")
                : Throws.Nothing
        );
    }

    [Test]
    public void Threads_do_not_change_the_bits()
    {
        var basis = ModeBasis.Lattice(Box.Square(60), 256, 256);
        var dynamics = new Dynamics(basis, 0.15) { Terms = [.. Equations["dipolar"](), RotationPlugin(0.02).Bound()] };
        var start = OnSites(basis, (x, y) => 4 * Math.Exp(-(x * x + 2 * y * y) / 100));
        Assert.That(
            BySplitting(dynamics, start, 0.02, 4, threads: 2)
                .Amplitudes.SequenceEqual(BySplitting(dynamics, start, 0.02, 4).Amplitudes)
        );
    }

    private static SplitStepIntegrator Split(Precision precision) =>
        new(new() { Precision = precision }, new TestTaskContext());

    // A standing ripple's density goes as cos(ω·t).
    private static double RippleFrequency(Dynamics dynamics, double k, double time)
    {
        var start = OnSites(dynamics.Basis, (x, _) => Math.Sqrt(Density) * (1 + 1e-5 * Math.Cos(k * x)));
        double Ripple(ModeField field) =>
            field.ToGrid(32, 8).Values.Select((psi, i) => FieldEnergy.Dot(psi, psi) * Math.Cos(k * i * 10 / 32)).Sum();
        return Math.Acos(Ripple(BySplitting(dynamics, start, time, 400)) / Ripple(start)) / time;
    }

    private static ModeField BySplitting(
        Dynamics dynamics,
        ModeField start,
        double duration,
        int steps,
        int threads = 1
    )
    {
        using var splitting = new SplitStep<double>(dynamics, gamma: 0);
        var (packed, end) = (splitting.Term.NewVector(), start.Copy());
        splitting.Term.Threads = threads;
        splitting.Term.Pack(start.Amplitudes, packed);
        splitting.Advance(packed, 0, duration / steps, steps, new RandomStream(1, "unused"));
        splitting.Term.Unpack(packed, end.Amplitudes);
        return end;
    }

    private static ModeField ByRungeKutta(Dynamics dynamics, ModeField start, double duration, int steps)
    {
        using var energy = new FieldEnergy(dynamics);
        var (c, h) = (start.Amplitudes, duration / steps);
        Complex[] Slope(Complex[] from, double time)
        {
            energy.Of(from, time);
            return [.. from.Select((value, mode) => -Complex.ImaginaryOne * energy.Gradient(mode, value))];
        }

        static Complex[] Sum(Complex[] a, double factor, Complex[] b) => [.. a.Zip(b, (x, y) => x + factor * y)];
        for (var step = 0; step < steps; step++)
        {
            var first = Slope(c, step * h);
            var second = Slope(Sum(c, h / 2, first), (step + 0.5) * h);
            var third = Slope(Sum(c, h / 2, second), (step + 0.5) * h);
            var fourth = Slope(Sum(c, h, third), (step + 1) * h);
            c = Sum(Sum(c, h / 6, Sum(first, 1, fourth)), h / 3, Sum(second, 1, third));
        }

        return start with
        {
            Amplitudes = c,
        };
    }

    /// <summary>V = ω²·r²/2, with ω in working units.</summary>
    internal sealed class Bowl(double omega) : IPotential
    {
        public double[] On(PotentialPoints points) =>
            [
                .. from y in points.Y
                from x in points.X
                select omega * omega * (x * x + y * y) / 2 * points.Units.Nanokelvin,
            ];
    }
}
