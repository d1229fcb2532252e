using CField.Importers;

namespace CField.Tests;

/// <summary>Files that the real tools wrote give the values that were put in.</summary>
internal sealed class FormatTests : SourceTest
{
    [TestCase("stack.npy", 3, false)]
    [TestCase("fortran-big-endian.npy", 3, false)]
    [TestCase("plain.npz", 3, true)]
    [TestCase("compressed.npz", 3, true)]
    [TestCase("mesh-ij.npz", 1, true)]
    [TestCase("falling-y.npz", 1, true)]
    [TestCase("timed.npz", 3, false)]
    [TestCase("numpy.txt", 1, false)]
    [TestCase("v4.mat", 1, true)]
    [TestCase("v5.mat", 3, true)]
    [TestCase("v7-struct.mat", 3, true)]
    [TestCase("v73.mat", 3, true)]
    [TestCase("h5py.h5", 3, true)]
    [TestCase("gzip-big-endian.h5", 3, true)]
    [TestCase("swapped-members.h5", 3, false)]
    [TestCase("lzf.h5", 3, false)]
    [TestCase("labelled.h5", 3, true)]
    [TestCase("pygpe.hdf5", 3, true)]
    [TestCase("xmds.h5", 3, true)]
    [TestCase("xmds-breakpoint.h5", 1, true)]
    public void Fields_are_read_as_y_x_with_no_option(string name, int frames, bool hasCoordinates)
    {
        var fields = Load(FieldsOf(Fixture(name)));

        Assert.That(fields.Description.Gas.Box, Is.EqualTo(hasCoordinates ? new Box(3, 8) : new Box(6, 4)));
        Assert.That(fields.Warnings.Contains("grid cells", StringComparison.Ordinal), Is.Not.EqualTo(hasCoordinates));
        Assert.That(fields.Description.SampleCount, Is.EqualTo(frames));
        for (var frame = 0; frame < frames; frame++)
        {
            var (inOrder, alone) = (fields.Samples[frame].Grid, fields.Read(frame, 1).Single().Grid);
            Assert.That((inOrder.Columns, inOrder.Rows), Is.EqualTo((6, 4)));
            Assert.That(inOrder.Values.Zip(ComplexRamp(frame), (a, b) => (a - b).Magnitude), Is.All.LessThan(1e-12));
            Assert.That(alone.Values, Is.EqualTo(inOrder.Values));
        }
    }

    [TestCase("int16.npy", 3, 4, 6)]
    [TestCase("half.npy", 1, 4, 6)]
    [TestCase("pages.tif", 3, 4, 6)]
    [TestCase("big-endian-float.tif", 3, 4, 6)]
    [TestCase("big-endian-double.tif", 3, 4, 6)]
    [TestCase("bigtiff.tif", 3, 4, 6)]
    [TestCase("tiled.tif", 2, 20, 37)]
    [TestCase("imagej.tif", 3, 4, 6)]
    [TestCase("lzw.tif", 1, 4, 6)]
    [TestCase("float-predictor.tif", 1, 4, 6)]
    [TestCase("16-bit.png", 1, 40, 37)]
    [TestCase("interlaced.png", 1, 40, 37)]
    [TestCase("grey-rgba.png", 1, 4, 6)]
    [TestCase("cube.fits", 3, 4, 6)]
    [TestCase("extension.fits", 1, 4, 6)]
    public void Images_keep_their_counts(string name, int frames, int rows, int columns)
    {
        var images = Load(ImagesOf(Fixture(name)));

        Assert.That(images.Description.Gas, Is.EqualTo(new Gas(new(2 * columns, 2 * rows)) { Periodic = false }));
        Assert.That(
            images.Samples.Select(sample => sample.Image.Values),
            Is.EqualTo(Enumerable.Range(0, frames).Select(frame => Ramp(frame, rows, columns)))
        );
        Assert.That(images.Read(frames - 1, 1).Single().Image.Values, Is.EqualTo(Ramp(frames - 1, rows, columns)));
    }

    [Test]
    public void A_palette_of_greys_gives_the_greys() =>
        Assert.That(Load(ImagesOf(Fixture("palette.png"))).Samples[0].Image.Values, Is.EqualTo(Ramp(0)));

    [TestCase("noise_lzf")]
    [TestCase("noise_shuffled")]
    public void A_chunk_that_lzf_could_not_shrink_is_read(string dataset)
    {
        double[] Values(string name) =>
            Load(ImagesOf(Fixture("lzf.h5")) with { Dataset = name }).Samples[0].Image.Values;
        Assert.That(Values(dataset), Is.EqualTo(Values("noise")));
    }

    [Test]
    public void Frames_may_be_last_in_a_C_array() =>
        Assert.That(
            Load(FieldsOf(Fixture("frames-last.npy")) with { Stack = FrameIndex.Last })
                .Samples.Select(sample => sample.Grid.Values),
            Is.EqualTo(Enumerable.Range(0, 3).Select(ComplexRamp))
        );

    [Test]
    public void A_stack_whose_frames_are_interleaved_is_read_across_slabs()
    {
        const int Frames = 70,
            Side = 256;
        var path = WriteNpy(
            "big.npy",
            $"{Frames}, {Side}, {Side}",
            Enumerable.Range(0, Frames * Side * Side).Select(i => (double)i),
            fortran: true
        );

        var corners = new NpyImporter()
            .List(path)
            .Single()
            .Read(0, 1, Frames - 1)
            .Select(frame => (frame.Real[1], frame.Real[^1]));

        Assert.That(
            corners,
            Is.EqualTo(
                Enumerable
                    .Range(1, Frames - 1)
                    .Select(t => ((double)t + Frames * Side, (double)t + Frames * (Side * Side - 1)))
            )
        );
    }

    [Test]
    public void The_first_frame_of_a_long_stack_takes_little_memory()
    {
        var path = WriteNpy("long.npy", "2000, 256, 256", []);
        using (var file = File.OpenWrite(path))
        {
            file.SetLength(file.Length + 2000L * 256 * 256 * 8);
        }

        var before = GC.GetAllocatedBytesForCurrentThread();
        var first = new NpyImporter().List(path).Single().Read(0, 0, 2000).First();

        Assert.That(first.Real, Has.Length.EqualTo(256 * 256));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(20 << 20));
    }
}
