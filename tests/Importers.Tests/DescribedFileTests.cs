using CField.Importers;

namespace CField.Tests;

/// <summary>
/// What a file says of its axes, units, scale, frames and times is honoured. See Data/make_described.py.
/// </summary>
internal sealed class DescribedFileTests : SourceTest
{
    [TestCase("scales.h5", true, true)]
    [TestCase("metres.h5", true, true)]
    [TestCase("series.h5", true, true)]
    [TestCase("named-times.npz", true, true)]
    [TestCase("parts.nc", true, true)]
    [TestCase("gpue.h5", true, false)]
    [TestCase("octave.h5", true, false)]
    [TestCase("octave-text.mat", true, false)]
    [TestCase("list-directed.dat", false, true)]
    public void Fields_come_as_y_x_in_micrometres_with_their_times(string name, bool hasCoordinates, bool hasTimes)
    {
        var fields = Load(FieldsOf(Described(name)));

        AssertRamps(fields);
        Assert.That(fields.Description.Gas.Box, Is.EqualTo(hasCoordinates ? new Box(3, 8) : new Box(6, 4)));
        Assert.That(Milliseconds(fields), hasTimes ? Is.EqualTo([0.25, 0.5, 10]).Within(1e-12) : Is.All.Null);
    }

    [Test]
    public void Fortran_may_write_time_x_y_and_the_parts_with_no_blank_before_a_minus()
    {
        var fields = Load(FieldsOf(Described("fixed-width.dat")));

        AssertRamps(fields);
        Assert.That(fields.Description.Gas.Box, Is.EqualTo(new Box(3, 8)));
        Assert.That(Milliseconds(fields), Is.EqualTo([0, 1, 2]).Within(1e-12));
    }

    [Test]
    public void Files_of_HDF5_2_are_read([Values("single", "fixed", "extensible", "tree")] string index) =>
        AssertRamps(Load(FieldsOf(Described("hdf5-2.h5")) with { Dataset = index }));

    [Test]
    public void The_complex_type_of_HDF5_2_is_read()
    {
        // No program at hand writes it, so a compound type's message is rewritten as the specification gives it:
        // version 5 and class 11, the flag for equal parts, the size, and then the type of one part.
        var bytes = File.ReadAllBytes(Fixture("h5py.h5"));
        var type = bytes.AsSpan(bytes.AsSpan().IndexOf((byte[])[0x16, 2, 0, 0, 16, 0, 0, 0]));
        type.Slice(48, 20).CopyTo(type[8..]);
        (type[0], type[1]) = (0x5b, 1);

        AssertRamps(Load(FieldsOf(Write("complex.h5", bytes))));
    }

    [TestCase("planes.tif", 3)]
    [TestCase("samples.tif", 3)]
    [TestCase("truncated.tif", 3)]
    [TestCase("imagej-truncated.tif", 3)]
    [TestCase("volume-tiles.tif", 3)]
    [TestCase("volume-strips.tif", 3)]
    [TestCase("x-first.tif", 3)]
    [TestCase("time-last.tif", 3)]
    [TestCase("unused-colour.tif", 1)]
    [TestCase("calibrated.tif", 3)]
    [TestCase("white-is-zero.tif", 3)]
    [TestCase("imagej-lut.tif", 3)]
    [TestCase("predictor-64.tif", 3)]
    [TestCase("predictor-64-big.tif", 3)]
    [TestCase("turned.tif", 1)]
    [TestCase("mirrored.tif", 1)]
    [TestCase("palette.tif", 1)]
    [TestCase("animated.png", 3)]
    [TestCase("unsigned-64.fits", 3)]
    [TestCase("versions.fits", 3)]
    [TestCase("preview.fits", 1)]
    [TestCase("axes.fits", 1)]
    [TestCase("packed.nc", 1)]
    public void Images_have_every_frame_upright_and_the_values_that_were_meant(string name, int frames)
    {
        var images = Load(ImagesOf(Described(name)));

        var expected = Enumerable.Range(0, frames).Select(frame => Ramp(frame));
        Assert.That(images.Samples.Select(sample => sample.Image.Values), Is.EqualTo(expected));
        Assert.That(images.Read(frames - 1, 1).Single().Image.Values, Is.EqualTo(Ramp(frames - 1)));
    }

    [Test]
    public void An_animated_frame_may_hold_only_what_changed()
    {
        var expected = Ramp(0);
        expected[2 * 6 + 4] = 200;
        Assert.That(Load(ImagesOf(Described("patched.png"))).Samples[1].Image.Values, Is.EqualTo(expected));
    }

    [Test]
    public void Twelve_bit_pixels_are_unpacked()
    {
        byte[] pixels = [0x12, 0x3a, 0xbc, 0x00, 0x1f, 0xff];
        (int Tag, int Value)[] tags = [(256, 2), (257, 2), (258, 12), (259, 1), (262, 1), (273, 8), (279, 6)];
        byte[] Entry((int Tag, int Value) entry) =>
            [.. BitConverter.GetBytes((short)entry.Tag), 3, 0, 1, 0, 0, 0, .. BitConverter.GetBytes(entry.Value)];
        byte[] file = [.. "II*\0"u8, 14, 0, 0, 0, .. pixels, 7, 0, .. tags.SelectMany(Entry), 0, 0, 0, 0];

        Assert.That(Load(ImagesOf(Write("a.tif", file))).Samples[0].Image.Values, Is.EqualTo([0x123, 0xabc, 1, 0xfff]));
    }

    [Test]
    public void The_axes_of_a_FITS_file_give_the_box() =>
        Assert.That(Load(FieldsOf(Described("axes.fits"))).Description.Gas.Box, Is.EqualTo(new Box(3, 8)));

    [Test]
    public void A_fill_value_is_no_number()
    {
        var masked = ImagesOf(Described("packed.nc")) with { Dataset = "masked" };

        Assert.That(Refusal(masked), Does.Contain("row 0, column 0"));
        Assert.That(Load(masked with { Region = [1, 0, 2, 2] }).Samples[0].Image.Values, Is.EqualTo([2, 3, 12, 13]));
    }

    [TestCase("series.h5", "step*/psi", 3)]
    [TestCase("series.h5", "psi", 3)]
    [TestCase("series.h5", "step?0*/psi", 2)]
    [TestCase("gpue.h5", "WFC/EV", 3)]
    [TestCase("gpue.h5", "/WFC/EV/50", 1)]
    [TestCase("versions.fits", "SCI/10", 1)]
    public void A_series_that_the_user_names_draws_no_warning(string name, string dataset, int samples)
    {
        var named = Load(FieldsOf(Described(name)) with { Dataset = dataset });

        Assert.That(named.Samples, Has.Count.EqualTo(samples));
        Assert.That(named.Warnings, Does.Not.Contain("series"));
        Assert.That(Load(FieldsOf(Described(name))).Warnings, Does.Contain("one series"));
    }

    [TestCase("line.h5", "dimensions x, t")]
    [TestCase("line.npz", "one dimension")]
    [TestCase("linked.h5", "link to another file")]
    public void What_is_no_field_in_two_dimensions_is_refused(string name, string cause) =>
        Assert.That(Refusal(FieldsOf(Described(name))), Does.Contain(cause));

    [Test]
    public void Our_own_file_gives_its_coupling_mass_and_cutoff()
    {
        var options = FieldsOf(Described("final.h5")) with { Temperature = 100 };
        var (gas, overridden) = (Load(options).Description.Gas, Load(options with { G = 0.1 }));

        Assert.That((gas.Coupling, gas.Units.Mass, gas.Cutoff), Is.EqualTo((0.3, 22.99, 1.5)));
        Assert.That(gas.Temperature, Is.EqualTo(100 / new Units(22.99).Nanokelvin));
        Assert.That(overridden.Description.Gas.Coupling, Is.EqualTo(0.1));
        Assert.That(overridden.Warnings, Does.Contain("'g' overrides the file's 0.3"));
        Assert.That(Refusal(FieldsOf(Described("final.h5"), Fixture("v4.mat"))), Does.Contain("another g"));
    }

    [Test]
    public void An_export_gives_its_temperature_and_whether_it_wraps()
    {
        var gas = Load(FieldsOf(Described("export.h5"))).Description.Gas;

        Assert.That((gas.Box, gas.Periodic), Is.EqualTo((new Box(3, 8), false)));
        Assert.That(gas.Temperature, Is.EqualTo(80 / new Units(39).Nanokelvin));
    }

    [TestCase("psi_t0.25 psi_t1e1", 0.25, 10)]
    [TestCase("time=-2 time=3", -2, 3)]
    [TestCase("run7_500us run7_1p5ms", 0.5, 1.5)]
    [TestCase("shot1 shot2", null, null)]
    [TestCase("t2 t1", null, null)]
    public void Times_may_stand_in_the_files_names(string names, double? first, double? second)
    {
        var fields = Load(
            FieldsOf([.. names.Split(' ').Select(name => WriteNpy(name + ".npy", "2, 2", [1, 2, 3, 4]))])
        );

        Assert.That(Milliseconds(fields), Is.EqualTo([first, second]).Within(1e-12));
        Assert.That(fields.Warnings.Contains("do not rise"), Is.EqualTo(names == "t2 t1"));
    }

    [Test]
    public void Options_set_the_unit_of_time_or_the_times_themselves()
    {
        var options = FieldsOf(Described("scales.h5"));

        Assert.That(Load(options).Notes, Does.Contain("Their unit is assumed"));
        Assert.That(Milliseconds(Load(options with { TimeUnit = 4 })), Is.EqualTo([1, 2, 40]).Within(1e-12));
        Assert.That(Milliseconds(Load(options with { Interval = 3 })), Is.EqualTo([0, 3, 6]).Within(1e-12));
    }

    [Test]
    public void A_wrong_checksum_is_found()
    {
        var bytes = File.ReadAllBytes(Fixture("gzip-big-endian.h5"));
        bytes[bytes.AsSpan().IndexOf((byte[])[0x78, 0x5e]) + 9] ^= 1;
        Assert.That(Refusal(FieldsOf(Write("a.h5", bytes))), Does.Contain("checksum of a chunk"));
    }

    [TestCase("stack.npy")]
    [TestCase("h5py.h5")]
    [TestCase("v4.mat")]
    [TestCase("v5.mat")]
    [TestCase("cube.fits")]
    [TestCase("tiled.tif")]
    [Platform(Exclude = "Win")]
    public void A_link_reads_as_its_file(string name)
    {
        var link = File.CreateSymbolicLink(Path.Combine(Folder, name), Fixture(name)).FullName;
        Complex[] Values(string path) => [.. Load(FieldsOf(path)).Samples.SelectMany(sample => sample.Grid.Values)];

        Assert.That(Values(link), Is.EqualTo(Values(Fixture(name))));
        Assert.That(Load(FieldsOf(link, Fixture(name))).Warnings, Does.Contain("are one file"));
    }

    private static string Described(string name) => Fixture("described/" + name);

    private static double?[] Milliseconds(Loaded fields) =>
        [.. fields.Samples.Select(sample => sample.Time * sample.Gas.Units.Millisecond)];

    private static void AssertRamps(Loaded fields)
    {
        Assert.That(fields.Description.SampleCount, Is.EqualTo(3));
        for (var frame = 0; frame < 3; frame++)
        {
            var grid = fields.Read(frame, 1).Single().Grid;
            Assert.That((grid.Columns, grid.Rows), Is.EqualTo((6, 4)));
            Assert.That(grid.Values.Zip(ComplexRamp(frame), (a, b) => (a - b).Magnitude), Is.All.LessThan(1e-11));
            Assert.That(fields.Samples[frame].Grid.Values, Is.EqualTo(grid.Values));
        }
    }
}
