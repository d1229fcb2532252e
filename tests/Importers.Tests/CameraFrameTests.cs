using CField.Importers;
using PureHDF;
using static CField.Importers.FrameRole;

namespace CField.Tests;

/// <summary>Two shots, of optical density ln 2 and ln 4, with their frames laid out in every usual way.</summary>
internal sealed class CameraFrameTests : SourceTest
{
    private const int Pixels = 4 * 5;

    private static readonly double[] AtomsProbeDark = [110, 210, 10, 120, 420, 20];

    [TestCase("6, 4, 5", null)]
    [TestCase("2, 3, 4, 5", null)]
    [TestCase("24, 5", 4)]
    [TestCase("2, 12, 5", 4)]
    public void The_frames_of_each_shot_may_take_turns_in_one_stack(string shape, int? rows)
    {
        var options = ImagesOf(WriteNpy("a.npy", shape, Levels(AtomsProbeDark))) with { FrameRows = rows };
        AssertShots(options with { Frames = [Atoms, Probe, Dark], Stack = FrameIndex.First });
    }

    [Test]
    public void The_index_of_a_shots_frames_may_come_first_or_last()
    {
        var first = WriteNpy("first.npy", "3, 2, 4, 5", Levels(110, 120, 210, 420, 10, 20));
        var last = WriteNpy("last.npy", "4, 5, 3, 2", Levels(AtomsProbeDark), fortran: true);

        AssertShots(ImagesOf(first) with { Frames = [Atoms, Probe, Dark], Stack = FrameIndex.First });
        AssertShots(ImagesOf(last) with { Frames = [Atoms, Probe, Dark], Stack = FrameIndex.Last });
    }

    [Test]
    public void The_frames_may_take_turns_across_files_in_any_order()
    {
        double[] levels = [999, 210, 110, 999, 410, 110];
        var files = levels.Select((level, i) => WriteNpy($"{i}.npy", "4, 5", Levels(level)));
        var options = ImagesOf([.. files]) with { Dark = Files(WriteNpy("dark.npy", "4, 5", Levels(10))) };

        AssertShots(options with { Frames = [Skip, Probe, Atoms] });
        Assert.That(Load(options with { Frames = [Skip, Atoms, Probe] }).Warnings, Does.Contain("swapped"));
        Assert.That(Refusal(options with { Frames = [Skip, Skip, Probe, Atoms] }), Does.Contain("do not divide"));
        Assert.That(Refusal(options with { Frames = [Probe] }), Does.Contain("atoms once"));
        Assert.That(Refusal(options with { Frames = [Dark, Probe, Atoms] }), Does.Contain("no other way"));
    }

    [Test]
    public void One_stack_given_to_all_three_options_is_taken_in_the_usual_order_with_a_warning()
    {
        var file = Files(WriteNpy("a.npy", "6, 4, 5", Levels(AtomsProbeDark)));
        var images = AssertShots(ImagesOf(file.Paths[0]) with { Probe = file, Dark = file, Stack = FrameIndex.First });

        Assert.That(images.Warnings, Does.Contain("in the order atoms, probe, dark"));
    }

    [Test]
    public void Arrays_may_have_any_names()
    {
        var options = ImagesOf(Save("one", "two", "three")) with { Dataset = "side/*/one" };

        AssertShots(options with { ProbeDataset = "side/*/two", DarkDataset = "side/*/three" });
        Assert.That(Refusal(options with { Probe = options.Input }), Does.Contain("'probeDataset'"));
    }

    [Test]
    public void Usual_names_are_found_beside_the_atoms()
    {
        var options = ImagesOf(Save("atoms", "flat", "background")) with { Dataset = "side/*/atoms" };
        AssertShots(options with { Probe = options.Input, Dark = options.Input });
    }

    [Test]
    public void Only_pixels_inside_the_region_must_be_finite()
    {
        double[] values = [.. Levels(AtomsProbeDark)];
        (values[0], values[Pixels + 1], values[2 * Pixels + 4]) = (double.NaN, double.PositiveInfinity, double.NaN);
        var options = ImagesOf(WriteNpy("a.npy", "2, 3, 4, 5", values)) with { Frames = [Atoms, Probe, Dark] };

        AssertShots(options with { Region = [0, 1, 5, 3], Rotation = 0.1 });
        Assert.That(Refusal(options with { Region = [2, 0, 3, 3] }), Does.Contain("frame 2, row 0, column 4"));
    }

    [TestCase("nan,nan,nan,nan\nnan,1,7,inf\n-nan(ind),3,4,1.#INF")]
    [TestCase(",,,\n,1,7,\n,3,4,\n5,,9,2")]
    [TestCase("#DIV/0!;9;2;5\n#NUM!;1;7;NA\n8;3;4;#N/A")]
    public void Text_may_have_holes_outside_the_region(string text)
    {
        var images = Load(ImagesOf(Write("a.csv", text)) with { Region = [1, 1, 2, 2] });
        Assert.That(images.Samples.Single().Image.Values, Is.EqualTo([1, 7, 3, 4]));
    }

    private static IEnumerable<double> Levels(params double[] levels) =>
        levels.SelectMany(level => Enumerable.Repeat(level, Pixels));

    private static Loaded AssertShots(ImageOptions options)
    {
        var images = Load(options);
        Assert.That(images.Samples, Has.Count.EqualTo(2));
        Assert.That(images.Samples[0].Image.Values, Is.All.EqualTo(Math.Log(2)).Within(1e-12));
        Assert.That(images.Read(1, 1).Single().Image.Values, Is.All.EqualTo(Math.Log(4)).Within(1e-12));
        return images;
    }

    /// <summary>A group for each shot of the side camera, and another camera with the same names.</summary>
    private string Save(params string[] names)
    {
        H5Group Shot(double[] levels)
        {
            var group = new H5Group();
            foreach (var (name, level) in names.Zip(levels))
            {
                group[name] = new H5Dataset<double[]>([.. Levels(level)], fileDims: [4, 5]);
            }

            return group;
        }

        var side = new H5Group { ["9"] = Shot(AtomsProbeDark[..3]), ["10"] = Shot(AtomsProbeDark[3..]) };
        var path = Path.Combine(Folder, "a.h5");
        new H5File { ["side"] = side, ["top"] = Shot([5, 6, 1]) }.Write(path);
        return path;
    }
}
