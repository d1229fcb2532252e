using CField.Importers;

namespace CField.Tests;

internal sealed class ImageSourceTests : SourceTest
{
    private static readonly ImageOptions Pages = ImagesOf(Fixture("pages.tif"));

    [Test]
    public void Samples_are_named_by_file_and_page() =>
        Assert.That(
            Load(ImagesOf(Fixture("lzw.tif"), Fixture("pages.tif"))).Read(0, 3).Select(sample => sample.Name),
            Is.EqualTo(["lzw.tif", "pages.tif[0]", "pages.tif[1]"])
        );

    [Test]
    public void One_file_may_hold_atoms_probe_and_dark()
    {
        var file = Files(Fixture("shot.npz"));
        var images = Load(ImagesOf(Fixture("shot.npz")) with { Probe = file, Dark = file });

        Assert.That(
            images.Samples.Single().Image.Values,
            Is.EqualTo(Ramp(0).Select(value => value / 100)).Within(1e-12)
        );
    }

    [Test]
    public void Each_shot_takes_its_own_probe_and_the_common_dark()
    {
        string Frames(string name, params double[] levels) =>
            WriteNpy(name, $"{levels.Length}, 3, 3", levels.SelectMany(level => Enumerable.Repeat(level, 9)));
        var (atoms, probe, dark) = (
            Frames("atoms.npy", 110, 110),
            Frames("probe.npy", 210, 410),
            Frames("dark.npy", 10)
        );

        var images = Load(ImagesOf(atoms, dark, probe) with { Probe = Files(probe), Dark = Files(dark) });

        Assert.That(
            images.Samples.Select(sample => sample.Image[1, 1]),
            Is.EqualTo([Math.Log(2), Math.Log(4)]).Within(1e-12)
        );
        Assert.That(images.Read(1, 1).Single().Image[0, 0], Is.EqualTo(Math.Log(4)).Within(1e-12));
        Assert.That(
            Refusal(ImagesOf(atoms) with { Probe = Files(dark), Dark = Files(probe) }),
            Does.Contain("swapped")
        );
        Assert.That(Refusal(ImagesOf(atoms) with { Probe = Files(probe, dark) }), Does.Contain("one for each"));
        Assert.That(Refusal(Pages with { Probe = Files(dark) }), Does.Contain("dark.npy").And.Contain("3 rows"));
    }

    [Test]
    public void Dead_opaque_and_saturated_pixels_take_their_neighbours_value()
    {
        double[] atoms = [.. Enumerable.Repeat(500.0, 25)],
            probe = [.. Enumerable.Repeat(1000.0, 25)];
        (probe[0], atoms[12], probe[24]) = (0, 0, 4095);

        var images = Load(
            ImagesOf(WriteNpy("atoms.npy", "5, 5", atoms)) with
            {
                Probe = Files(WriteNpy("probe.npy", "5, 5", probe)),
            }
        );

        Assert.That(images.Samples[0].Image.Values, Is.All.EqualTo(Math.Log(2)).Within(1e-12));
        Assert.That(images.Description.Warnings, Has.Exactly(3).StartsWith("4% of the pixels"));
        Assert.That(
            images.Description.Warnings,
            Has.One.Contains("saturated, or no light passes the atoms, in atoms.npy")
        );
    }

    [Test]
    public void A_region_is_column_row_width_and_height()
    {
        var image = Load(Pages with { Region = [1, 2, 3, 2] }).Samples[0].Image;

        Assert.That(image.Values, Is.EqualTo([22, 23, 24, 32, 33, 34]));
        Assert.That(image.Box, Is.EqualTo(new Box(6, 4)));
        Assert.That(Refusal(Pages with { Region = [1, 2, 3, 3] }), Does.Contain("outside"));
        Assert.That(Refusal(Pages with { Region = [1, 2, 0, 1] }), Does.Contain("0 × 1 pixels"));
    }

    [TestCase(1, new double[] { 32, 22, 33, 23, 34, 24 })]
    [TestCase(2, new double[] { 34, 33, 32, 24, 23, 22 })]
    [TestCase(-1, new double[] { 24, 34, 23, 33, 22, 32 })]
    public void Quarter_turns_are_exact_and_counter_clockwise(int quarters, double[] expected) =>
        Assert.That(
            Load(Pages with { Region = [1, 2, 3, 2], Rotation = quarters * Math.PI / 2 }).Samples[0].Image.Values,
            Is.EqualTo(expected)
        );

    [TestCase(0.2)]
    [TestCase(-1.3)]
    public void A_turn_levels_tilted_fringes_and_keeps_their_contrast(double angle)
    {
        const double K = Math.Tau / 12;
        var tilted = Enumerable
            .Range(0, 60 * 80)
            .Select(i => Math.Cos(K * (Math.Sin(angle) * (i % 80 - 39.5) + Math.Cos(angle) * (i / 80 - 29.5))));

        var image = Load(ImagesOf(WriteNpy("tilted.npy", "60, 80", tilted)) with { Rotation = angle }).Samples[0].Image;

        var level = Enumerable
            .Range(0, image.Values.Length)
            .Select(i => Math.Cos(K * (i / image.Columns - (image.Rows - 1) / 2.0)));
        var misses = image.Values.Zip(level, (a, b) => Math.Abs(a - b)).ToList();
        Assert.That(misses.Average(), Is.LessThan(0.002));
        Assert.That(misses.Max(), Is.LessThan(0.05));
        Assert.That(image.Values, Has.Length.GreaterThan(60 * 80 / 2));
    }

    [Test]
    public void A_large_image_is_shown_small()
    {
        var picture = Load(ImagesOf(WriteNpy("wide.npy", "2, 1200", Ramp(0, 2, 1200))))
            .Description.Pictures.Single()
            .Data;

        Assert.That((picture.Columns, picture.Rows, picture.Box), Is.EqualTo((400, 2, new Box(2400, 4))));
        Assert.That(picture[0, 0], Is.EqualTo(2).Within(1e-12));
    }

    [TestCase("colour.png", "in colour")]
    [TestCase("stack.npy", "analyze-fields")]
    public void What_is_no_image_is_refused(string name, string cause) =>
        Assert.That(Refusal(ImagesOf(Fixture(name))), Does.Contain(name).And.Contain(cause));
}
