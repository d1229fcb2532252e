using CField.Potentials;

namespace CField.Tests.Potentials;

internal sealed class PotentialTests
{
    [Test]
    public void A_harmonic_trap_has_its_frequencies_in_si_units()
    {
        // m·ω²·x²/2k_B for sodium.
        static double Exact(double hertz, double micrometres) =>
            22.99 * 1.6605390666e-27 * Math.Pow(2 * Math.PI * hertz * micrometres * 1e-6, 2) / 2 / 1.380649e-23 * 1e9;
        var trap = new Harmonic(new() { Frequency = [40, 25], Centre = [1, 0] });
        Assert.That(trap.On(new([8], [3], 0, new(22.99)))[0], Is.EqualTo(Exact(40, 7) + Exact(25, 3)).Within(1e-9));
        Assert.That(trap.Moves, Is.False);
    }

    [Test]
    public void Walls_have_half_their_height_on_their_line_and_rise_over_their_edge()
    {
        var disc = new Disc(
            new()
            {
                Radius = 10,
                Height = 200,
                Edge = 0.7,
            }
        );
        var ring = new Ring(
            new()
            {
                InnerRadius = 10,
                OuterRadius = 30,
                Height = 200,
            }
        );
        var rectangle = new Rectangle(new() { Size = new(40, 20), Height = 200 });
        double[] values =
        [
            At(disc, 0, 0),
            At(disc, 6, 8),
            At(disc, 0, 10.7),
            At(ring, 0, 0),
            At(ring, 10, 0),
            At(ring, 0, 20),
            At(ring, 0, -30),
            At(rectangle, 0, 0),
            At(rectangle, 20, 0),
            At(rectangle, 0, -10),
            At(rectangle, 40, 40),
        ];
        double[] expected = [0, 100, 100 * (1 + Math.Tanh(1)), 200, 100, 0, 100, 0, 100, 100, 200];
        Assert.That(values, Is.EqualTo(expected).Within(1e-9));
    }

    [Test]
    public void A_beam_and_a_lattice_are_their_formulas()
    {
        (IPotential Potential, string Formula)[] cases =
        [
            (
                new Beam(
                    new()
                    {
                        Height = 30,
                        Waist = [4, 2],
                        Velocity = [0.4, -0.1],
                        Centre = [-3, 1],
                    }
                ),
                "30*exp(-(x + 3 - 0.4*t)^2/8 - (y - 1 + 0.1*t)^2/2)"
            ),
            (
                new OpticalLattice(
                    new()
                    {
                        Depth = 7,
                        Spacing = 3,
                        Angles = [0, Math.PI / 6],
                    }
                ),
                "7*sin(pi*x/3)^2 + 7*sin(pi*(x*sqrt(3)/2 + y/2)/3)^2"
            ),
        ];
        var points = PotentialPoints.OfGrid(new(20, 14), 20, 12, time: 6, Units.Rubidium87);
        foreach (var (potential, text) in cases)
        {
            var formula = new FormulaPotential(new() { Value = text });
            Assert.That(potential.On(points), Is.EqualTo(formula.On(points)).Within(1e-10));
            Assert.That(potential.Moves, Is.EqualTo(formula.Moves));
        }
    }

    [Test]
    public void A_wrapped_beam_comes_round_again()
    {
        var beam = new Beam(
            new()
            {
                Height = 30,
                Waist = [3],
                Velocity = [0.5, 0],
                Wrap = true,
            }
        );
        var points = PotentialPoints.OfGrid(new(20, 14), 20, 12, time: 17, Units.Rubidium87);
        Assert.That(beam.On(points with { Time = 57 }), Is.EqualTo(beam.On(points)).Within(1e-10));
        Assert.That(beam.On(points)[6 * 20], Is.EqualTo(30 * Math.Exp(-0.5)).Within(1e-10));
    }

    [TestCase(false, 2.5, 0.25, 0)]
    [TestCase(true, 2.5, 0.14644660940672624, 0)]
    [TestCase(false, 20, 1, 2)]
    [TestCase(false, 30, 3, 4)]
    [TestCase(true, 99, 3, 4)]
    public void A_schedule_keeps_what_it_does_not_name(bool smooth, double time, double strength, double x)
    {
        ScheduleEntry[] schedule =
        [
            new() { At = 0, Strength = 0 },
            new() { At = 10, Strength = 1 },
            new() { At = 30, Centre = [4, 0] },
            new() { At = 30, Strength = 3 },
        ];
        var ramp = smooth ? Ramp.Smooth : Ramp.Linear;
        var slope = new FormulaPotential(
            new()
            {
                Value = "10 + x",
                Schedule = schedule,
                Ramp = ramp,
            }
        );
        Assert.That(At(slope, 0, 0, time), Is.EqualTo(strength * (10 - x)).Within(1e-12));
        Assert.That(slope.Moves);
    }

    [TestCase("pattern.png", 1)]
    [TestCase("pattern.npy", -1)]
    public void A_picture_is_upright_scaled_and_blurred(string file, int top)
    {
        // Four columns and two rows of 10 µm; the first row is bright at its right end.
        var picture = Picture(file, [0, 0, 0, 255, 0, 0, 0, 0], height: 80);
        double[] values =
        [
            At(picture, 16, 7 * top),
            At(picture, 16, -7 * top),
            At(picture, -16, 7 * top),
            At(picture, 11, 7 * top),
            At(picture, 10, 0),
            At(picture, 500, 500 * top),
        ];
        double[] expected = [80, 0, 0, 80 * 0.8413447461, 20, 80];
        Assert.That(values, Is.EqualTo(expected).Within(1e-6));
    }

    [Test]
    public void Mistakes_are_refused_with_their_cause()
    {
        (Func<IPotential> Build, string Message)[] mistakes =
        [
            (() => new Harmonic(new() { Frequency = [1, 2, 3] }), "one value, or two"),
            (
                () =>
                    new Ring(
                        new()
                        {
                            InnerRadius = 5,
                            OuterRadius = 4,
                            Height = 1,
                        }
                    ),
                "less than"
            ),
            (() => new FormulaPotential(new() { Value = "x + z" }), "z"),
            (
                () => new FormulaPotential(new() { Value = "x", Schedule = [new() { At = 2 }, new() { At = 1 }] }),
                "rise"
            ),
            (() => Picture("pattern.png", new double[8], height: null), "grey levels"),
            (() => Picture("pattern.png", new double[8], height: 1), "brighter than zero"),
            (() => Picture("pattern.npy", [double.NaN, .. new double[7]], height: null), "not finite"),
            (() => Picture("pattern.doc", new double[8], height: 1), "extension"),
        ];
        foreach (var (build, message) in mistakes)
        {
            Assert.That(() => At(build(), 0, 0), Throws.TypeOf<InputException>().With.Message.Contains(message));
        }
    }

    private static double At(IPotential potential, double x, double y, double time = 0) =>
        potential.On(new([x], [y], time, Units.Rubidium87))[0];

    private static PicturePotential Picture(string file, double[] pixels, double? height) =>
        new(
            new()
            {
                Input = new([file]),
                Size = [40],
                Height = height,
                Blur = 1,
            },
            [new TwoRows(pixels)]
        );

    private sealed class TwoRows(double[] pixels) : IImporter
    {
        public IReadOnlyList<string> Extensions => [".png", ".npy"];

        public IReadOnlyList<StoredArray> List(string path) => [new("", [2, 4], false, (_, _, _) => [new(pixels)])];
    }
}
