using CField.Interference;

namespace CField.Tests.Interference;

internal sealed class InterferenceImagesTests
{
    private static readonly Gas Thermal = new(Box.Square(50)) { AxialLength = 0.177, IRegionDensity = 9 };

    [TestCase("least-squares")]
    [TestCase("fourier")]
    public void The_fitted_fringes_are_those_of_the_closed_form(string fitter)
    {
        // The second field is the first with x and y swapped, which makes it unrelated within the slice.
        var first = Reference.Grid();
        var second = first with { Values = [.. Enumerable.Range(0, 128 * 128).Select(i => first[i % 128, i / 128])] };
        var depth = 26 * first.Dy;
        var profile = Shot.Fitter(fitter).Fit(Images(new() { Depth = depth }, Thermal, first, second).Single());

        var k = 2 * Math.PI / 33.67;
        var misses = Enumerable
            .Range(0, 100)
            .Select(pixel =>
            {
                var (cross, total, weights) = (Complex.Zero, 0.0, 0.0);
                foreach (var i in Enumerable.Range(51 * 128, 26 * 128))
                {
                    var weight = Shot.Gauss(Math.IEEERemainder(i % 128 * first.Dx - pixel * 0.5, 50) / 3);
                    cross += weight * Complex.Conjugate(first.Values[i]) * second.Values[i];
                    total +=
                        weight * (Math.Pow(first.Values[i].Magnitude, 2) + Math.Pow(second.Values[i].Magnitude, 2));
                    weights += weight;
                }

                var expected = 2 * Shot.Gauss(3 * k) * cross / (total + 2 * 9 * weights);
                return (
                    Complex.FromPolarCoordinates(profile.Contrast[pixel], profile.Phase[pixel]) - expected
                ).Magnitude;
            });

        Assert.That(profile.Spacing, Is.EqualTo(33.67).Within(0.3).Percent);
        Assert.That(misses.Max(), Is.LessThan(0.01));
    }

    [Test]
    public void Noise_on_images_of_a_hot_gas_loses_no_shot_and_leaves_the_coherence()
    {
        var random = new RandomStream(5, "hot gas");
        var basis = ModeBasis.Circle(Thermal.Box, 3.6);
        Grid<Complex> Hot() =>
            new ModeField(
                basis,
                [.. basis.Energies.ToArray().Select(e => random.NextGaussianPair() * Math.Sqrt(20 / (e + 0.2)))]
            ).ToGrid(128, 128);

        var clean = Images(new() { Pixel = 1 }, Thermal, [.. Enumerable.Range(0, 40).Select(_ => Hot())]);
        var noise = 0.05 * clean[0].Values.Max();
        var options = Shot.Defaults() with { Pictures = 20 };
        var exact = Shot.Analyse(options, clean);
        var noisy = Shot.Analyse(
            options,
            clean.Select(image => image.Map(pixel => pixel + noise * random.NextGaussianPair().Real))
        );
        Assert.That(exact.Find("contrast").Estimate.Value, Is.LessThan(0.1));
        Assert.That(exact.Pictures.Concat(noisy.Pictures).Select(picture => picture.Overlays.Count), Is.All.EqualTo(1));
        Assert.That(
            noisy.Tables[0].Find("C2").Values(),
            Is.EqualTo(exact.Tables[0].Find("C2").Values()).Within(5).Percent
        );
    }

    [Test]
    public void An_image_holds_all_the_atoms_of_the_slice([Values(0, 3)] double blur, [Values] bool periodic)
    {
        var image = Images(
                new()
                {
                    Blur = blur,
                    Expansion = 11,
                    Pixel = 2,
                },
                Thermal with
                {
                    Periodic = periodic,
                },
                Uniform(4),
                Uniform(6)
            )
            .Single();
        Assert.That(
            image.Values.Sum() * image.Dx * image.Dy,
            Is.EqualTo((16 + 36 + 2 * 9) * 50 * 10).Within(0.1).Percent
        );
    }

    [Test]
    public void The_expansion_agrees_with_free_propagation_of_the_wave_packets()
    {
        const double Length = 0.8,
            Time = 2,
            Separation = 3,
            Blur = 0.4;
        static Complex Packet(double z) =>
            Complex.Exp(-z * z / (2 * new Complex(Length * Length, Time)))
            * Math.Sqrt(Length / Math.Sqrt(Math.PI))
            / Complex.Sqrt(new(Length * Length, Time));

        var blurred = Enumerable
            .Range(-300, 601)
            .Select(i => 0.01 * i)
            .Aggregate(Complex.Zero, (sum, shift) =>
                sum
                + 0.01
                    * Shot.Gauss(shift / Blur)
                    / (Math.Sqrt(2 * Math.PI) * Blur)
                    * Complex.Conjugate(Packet(1.3 + shift - Separation / 2))
                    * Packet(1.3 + shift + Separation / 2)
            );
        Assert.That(
            (new Expansion(Length, Time, Separation, Blur).At(1.3).Cross - blurred).Magnitude,
            Is.LessThan(1e-10)
        );
    }

    [Test]
    public void Samples_are_paired_half_a_run_apart()
    {
        Grid<Complex>[] fields =
        [
            .. new[] { 0, 0.1, 0.5, 1.1, 3 }.Select(phase => Uniform(Complex.FromPolarCoordinates(5, phase))),
        ];
        Assert.That(
            Images(new(), Thermal, fields).Select(image => new LeastSquaresFitter().Fit(image).Phase[0]),
            Is.EqualTo(new[] { 0.5, 1 }).Within(1e-3)
        );
    }

    [Test]
    public void A_trapped_cloud_has_its_own_I_region_and_is_analysed_about_its_middle()
    {
        // The two fields differ by a phase step of 2 rad, 10 µm to the right of the middle.
        var box = new Box(48, 24);
        Grid<T> Along<T>(Func<double, T> function) =>
            new(box, 96, 24, [.. Enumerable.Range(0, 96 * 24).Select(i => function(i % 96 * 0.5 - 24))]);
        var cloud = new TrappedCloud(Along(_ => 0.0)) { IRegionDensity = Along(x => x * x / 20) };
        var gas = Thermal with { Box = box, Cloud = cloud };
        var stepped = Along(x => Complex.FromPolarCoordinates(5, x > 10 ? 2 : 0));
        var image = Images(new() { Blur = 0 }, gas, Along(_ => new Complex(5, 0)), stepped).Single();

        // c = n_C/(n_C + n_I), at x = 0 and −20 µm.
        var contrast = new LeastSquaresFitter().Fit(image).Contrast;
        Assert.That(new[] { contrast[48], contrast[8] }, Is.EqualTo(new[] { 1, 25 / 45.0 }).Within(0.005));

        var sample = new Sample(gas with { Box = image.Box, Periodic = false }, 0) { Image = image };
        double Chance(double window)
        {
            var fringes = new Fringes(
                new()
                {
                    Fitter = new LeastSquaresFitter(),
                    Detector = new PhaseGradient(new()),
                    Window = window,
                }
            );
            return Averages.Of([sample], fringes.Measure)["p_dislocation"].Value;
        }

        Assert.That((Chance(window: 16), Chance(window: 24)), Is.EqualTo((0.0, 1.0)));
    }

    [Test]
    public void What_cannot_be_imaged_is_refused()
    {
        Assert.That(
            () => Images(new(), Thermal with { AxialLength = null }, Uniform(1), Uniform(1)),
            Throws.TypeOf<NotApplicableException>()
        );
        Assert.That(() => Images(new(), Thermal, Uniform(1)), Throws.TypeOf<NotApplicableException>());
        Assert.That(
            () => Images(new() { Pixel = 20 }, Thermal, Uniform(1), Uniform(1)),
            Throws.TypeOf<InputException>()
        );
        Assert.That(() => new InterferenceImages(new()).Describe([new("fit", new())]), Throws.TypeOf<InputException>());
    }

    private static Grid<Complex> Uniform(Complex psi) => new(Thermal.Box, 16, 16, [.. Enumerable.Repeat(psi, 256)]);

    private static List<Grid<double>> Images(InterferenceImages.Options options, Gas gas, params Grid<Complex>[] fields)
    {
        var source = new InterferenceImages(options);
        StepInput[] inputs = [new("gas", new() { Gas = gas }) { Samples = new Fields(gas, fields) }];
        var description = source.Describe(inputs);
        return [.. source.Read(inputs, description, 0, description.SampleCount.Value).Select(sample => sample.Image)];
    }

    private sealed class Fields(Gas gas, Grid<Complex>[] fields) : ISampleSet
    {
        public int Count => fields.Length;

        public IEnumerable<Sample> Read(int first, int count) =>
            Enumerable.Range(first, count).Select(i => new Sample(gas, i) { Grid = fields[i] });
    }
}
