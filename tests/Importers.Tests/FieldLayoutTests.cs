using CField.Importers;
using PureHDF;

namespace CField.Tests;

/// <summary>Which index is x, y and t, where only the coordinates or nothing can tell.</summary>
internal sealed class FieldLayoutTests : SourceTest
{
    [TestCase("psiR", "psiI", false)]
    [TestCase("psi_re", "psi_im", true)]
    public void Names_like_those_of_xmds_do_not_transpose_a_square_field(string real, string imaginary, bool numbered)
    {
        var group = numbered ? new H5Group() : new H5File();
        (group[real], group[imaginary], group["x"], group["y"]) = (Counting(5, 5), Counting(5, 5), Axis(5), Axis(5));
        var options = Save(group as H5File ?? new H5File { ["1"] = group });
        Loaded guessed = Load(options),
            told = Load(options with { Axes = AxisOrder.Xy });

        Assert.That((guessed.Samples[0].Grid[0, 1].Real, told.Samples[0].Grid[0, 1].Real), Is.EqualTo((1, 5)));
        Assert.That(guessed.Warnings, Does.Contain("'axes'"));
        Assert.That(told.Warnings, Is.Empty);
    }

    [Test]
    public void The_files_own_origin_is_stated()
    {
        var options = Save(
            new()
            {
                ["psi"] = Counting(5, 5),
                ["x"] = new[] { -2.0, -1, 0, 1, 2 },
                ["y"] = new[] { 7.0, 6, 5, 4, 3 },
            }
        );
        Assert.That(Load(options).Notes, Does.Contain("Add (-2, 3) µm"));
    }

    [TestCase(6, true)]
    [TestCase(4, false)]
    public void A_square_box_round_an_oblong_grid_draws_a_warning(double height, bool warns) =>
        Assert.That(
            Load(FieldsOf(Fixture("half.npy")) with { Box = new(6, height) }).Warnings.Contains("oblong"),
            Is.EqualTo(warns)
        );

    [Test]
    public void The_lengths_of_x_and_y_settle_the_order_of_an_input_to_xmds()
    {
        var fields = Load(
            Save(
                new()
                {
                    ["psiR"] = Counting(6, 4),
                    ["psiI"] = Counting(6, 4),
                    ["x"] = Axis(6),
                    ["y"] = Axis(4),
                }
            )
        );

        Assert.That((fields.Samples[0].Grid[0, 1].Real, fields.Warnings), Is.EqualTo((4, "")));
    }

    [TestCase(12, 16, 24, 1)]
    [TestCase(16, 12, 24, 1)]
    [TestCase(16, 24, 12, 12)]
    [TestCase(24, 16, 12, 16 * 12)]
    public void The_lengths_of_x_and_y_settle_the_frame_index(int first, int middle, int last, int strideOfX)
    {
        var values = Counting(first, middle, last);
        var fields = Load(
            Save(
                new()
                {
                    ["re"] = values,
                    ["im"] = Counting(first, middle, last),
                    ["x"] = Axis(24),
                    ["y"] = Axis(16),
                }
            )
        );

        Assert.That((fields.Samples.Count, fields.Description.Gas.Box), Is.EqualTo((12, new Box(24, 16))));
        Assert.That((fields.Samples[0].Grid[0, 1].Real, fields.Warnings), Is.EqualTo((strideOfX, "")));
    }

    [TestCase(7, 1, "7 values for 6 points")]
    [TestCase(6, 2, "not evenly spaced")]
    public void Coordinates_that_do_not_fit_draw_a_warning_where_the_box_is_set(int length, int power, string warning)
    {
        var x = Array.ConvertAll(Axis(length), value => Math.Pow(value, power));
        var options = Save(
            new()
            {
                ["psi"] = Counting(4, 6),
                ["x"] = x,
                ["y"] = Axis(4),
            }
        );

        Assert.That(Load(options with { Box = new(6, 4) }).Warnings, Does.Contain(warning));
    }

    private static double[] Axis(int length) => [.. Enumerable.Range(0, length).Select(i => (double)i)];

    private static H5Dataset<double[]> Counting(params int[] shape) =>
        new(Axis(shape.Aggregate((a, b) => a * b)), fileDims: Array.ConvertAll(shape, length => (ulong)length));

    private FieldOptions Save(H5File file)
    {
        var path = Path.Combine(Folder, "a.h5");
        file.Write(path);
        return FieldsOf(path) with { Periodic = false };
    }
}
