using CField.Tests;
using CsCheck;
using SkiaSharp;

namespace CField.Reports.Tests;

internal sealed class MovieTests
{
    private static readonly Gas Gas = new(Box.Square(16)) { Periodic = false };

    [Test]
    public void Another_decoder_reads_back_every_pixel_of_every_frame() =>
        Gen.Select(Gen.Int[1, 150], Gen.Int[1, 150], Gen.Int[1, 96], Gen.Int)
            .Holds(40, shape => SurvivesGif(shape.Item1, shape.Item2, shape.Item3, new(shape.Item4)));

    [Test]
    public void A_movie_has_a_frame_for_each_nth_sample_on_one_colour_scale()
    {
        var figure = Film(
            new()
            {
                Every = 3,
                Shot = 1,
                Width = 240,
                FramesPerSecond = 10,
            }
        );
        using var codec = SKCodec.Create(SKData.CreateCopy(figure.Movie));
        Assert.That(codec.FrameInfo.Select(frame => frame.Duration), Is.EqualTo(new[] { 100, 100, 100, 100 }));
        Assert.That(codec.Info.Width, Is.EqualTo(240));
        Assert.That(
            figure.Panels.Select(panel => panel.Title),
            Is.EqualTo(new[] { "t = 0 ms", "t = 6 ms", "t = 12 ms", "t = 18 ms" })
        );
        Assert.That(figure.Panels.Select(panel => panel.Picture.Highest).Distinct().Count(), Is.EqualTo(1));
        Assert.That(
            figure.Panels.Select(panel => panel.Picture.Markers.Single().X),
            Is.EqualTo(new[] { 4.2, 5.7, 7.2, 8.7 }).Within(0.1)
        );
        Assert.That(figure.Panels[0].Picture.Markers[0].Sign, Is.EqualTo(-1));
    }

    [Test]
    public void A_long_movie_is_refused_from_the_preview_with_the_cure()
    {
        Preview[] input = [new() { Samples = 10_000, Shots = 4 }];
        var error = Assert.Throws<InputException>(() => new Movie(new(), new TestTaskContext()).Check(input))!;
        Assert.That(error.Message, Does.Contain("2500 frames").And.Contain("\"every\" to 3"));
        Assert.DoesNotThrow(() => new Movie(new() { Every = 3 }, new TestTaskContext()).Check(input));
    }

    [Test]
    public void Pictures_at_chosen_times_show_the_nearest_samples_with_their_own_times()
    {
        var panels = Inputs.Show(new() { Times = [4.9, 15.1], Quantity = ["phase"] }, Source).Panels;
        Assert.That(panels.Select(panel => panel.Title), Is.EqualTo(new[] { "t = 4 ms", "t = 16 ms" }));
        Assert.That(
            panels.Select(panel => panel.Picture.Markers.Single().X),
            Is.EqualTo(new[] { 5.2, 8.2 }).Within(0.1)
        );
        Assert.That(() => Inputs.Show(new() { Times = [30] }, Source), Throws.TypeOf<StepFailedException>());
    }

    internal static Figure Film(Movie.Options options) => new Movie(options, new TestTaskContext()).Plot([Source]);

    private static StepInput Source => new("shots", new() { Gas = Gas }) { Samples = new MovingVortex() };

    private static bool SurvivesGif(int columns, int rows, int colours, Random random)
    {
        using var stream = new MemoryStream();
        var writer = new GifWriter(stream, 10);
        var frames = new List<SKColor[]>();
        for (var frame = 0; frame < 3; frame++)
        {
            var chosen = Enumerable.Range(0, columns * rows).Select(_ => Colours.Cyclic[random.Next(colours)]);
            frames.Add([.. chosen.Select(colour => new SKColor(colour.R, colour.G, colour.B))]);
            using var bitmap = new SKBitmap(columns, rows, SKColorType.Bgra8888, SKAlphaType.Opaque)
            {
                Pixels = frames[^1],
            };
            writer.Add(bitmap);
        }

        writer.End();
        using var codec = SKCodec.Create(SKData.CreateCopy(stream.ToArray()));
        using var decoded = new SKBitmap(columns, rows);
        return frames
            .Index()
            .All(frame =>
                codec.GetPixels(decoded.Info, decoded.GetPixels(), new(frame.Index)) == SKCodecResult.Success
                && decoded.Pixels.SequenceEqual(frame.Item)
            );
    }

    /// <summary>Ten samples 2 ms apart, of a vortex in shot 0 and an antivortex in shot 1, at x = 4.2 + t/4.</summary>
    private sealed class MovingVortex : ISampleSet
    {
        public int Count => 20;

        public int Shots => 2;

        public IEnumerable<Sample> Read(int first, int count) => Enumerable.Range(first, count).Select(At);

        private static Sample At(int index)
        {
            var (shot, frame) = Math.DivRem(index, 10);
            Complex Psi(int point)
            {
                var offset = new Complex(
                    point % 32 / 2.0 - 4.2 - frame / 2.0,
                    (1 - 2 * shot) * (point / 32 / 2.0 - 8.2)
                );
                return offset / Math.Sqrt(1 + offset.Magnitude * offset.Magnitude);
            }

            return new(Gas, index)
            {
                Grid = new(Gas.Box, 32, 32, [.. Enumerable.Range(0, 32 * 32).Select(Psi)]),
                Time = 2 * frame / Gas.Units.Millisecond,
                Shot = shot,
            };
        }
    }
}
