using CField.Importers;

namespace CField.Tests;

internal sealed class FieldSourceTests : SourceTest
{
    private static readonly FieldOptions Thermal = FieldsOf(Reference.DataFile("reference/field.h5")) with
    {
        Box = Box.Square(50),
    };

    [Test]
    public void A_thermal_field_gives_its_gas_and_no_warning()
    {
        var fields = Load(Thermal with { Temperature = 194, G = 0.15, Cutoff = Reference.Cutoff });
        var (description, number) = (fields.Description, Reference.Modes().Norm());

        Assert.That(fields.Samples.Single().Grid.Values, Is.EqualTo(Reference.Grid().Values));
        Assert.That(description.Warnings, Is.Empty);
        Assert.That(description.Values.Select(value => value.Label.Heading), Is.EqualTo(["box_um", "T_nK", "N_C"]));
        Assert.That(description.Find("N_C").Estimate.Value, Is.EqualTo(number).Within(1e-9).Percent);
        Assert.That(description.Gas.CFieldDensity, Is.EqualTo(number / 2500).Within(1e-9).Percent);
        Assert.That(description.Gas.Temperature, Is.EqualTo(194 / 5.58154).Within(1e-4));
        Assert.That(description.Pictures.Select(picture => picture.Quantity.Name), Is.EqualTo(["density", "phase"]));
        Assert.That(fields.Notes, Does.Contain("'psi'").And.Contain("[y, x]").And.Contain("pitch is 0.3906"));
    }

    [Test]
    public void The_order_of_axes_can_be_set() =>
        Assert.That(
            Load(Thermal with { Axes = AxisOrder.Xy }).Samples[0].Grid[3, 7],
            Is.EqualTo(Reference.Grid()[7, 3])
        );

    [Test]
    public void Two_files_give_one_field() =>
        Assert.That(
            Load(FieldsOf(Fixture("real.csv")) with { Imaginary = Files(Fixture("imaginary.csv")) })
                .Samples.Single()
                .Grid.Values,
            Is.EqualTo(ComplexRamp(0))
        );

    [Test]
    public void The_unit_of_length_scales_the_box_and_keeps_the_atom_number()
    {
        StepResult plain = Load(FieldsOf(Fixture("v4.mat"))).Description,
            scaled = Load(FieldsOf(Fixture("v4.mat")) with { LengthUnit = 10 }).Description;

        Assert.That(scaled.Gas.Box, Is.EqualTo(new Box(30, 80)));
        Assert.That(
            scaled.Find("N_C").Estimate.Value,
            Is.EqualTo(plain.Find("N_C").Estimate.Value).Within(1e-9).Percent
        );
    }

    [Test]
    public void Each_field_is_normalised() =>
        Assert.That(
            Load(FieldsOf(Fixture("h5py.h5")) with { AtomNumber = 500 })
                .Samples.Select(sample => sample.Spectrum().Norm()),
            Is.All.EqualTo(500).Within(1e-9)
        );

    [Test]
    public void A_range_of_samples_crosses_files()
    {
        var samples = Load(FieldsOf(Fixture("h5py.h5"), Fixture("v4.mat"), Fixture("v5.mat"))).Read(2, 4);

        Assert.That(
            samples.Select(sample => $"{sample.Index} {sample.Name}"),
            Is.EqualTo(["2 h5py.h5[2]", "3 v4.mat", "4 v5.mat[0]", "5 v5.mat[1]"])
        );
        Assert.That(samples.Select(sample => sample.Grid[0, 0].Real), Is.EqualTo([201, 1, 1, 101]));
    }

    [Test]
    public void A_folder_may_hold_other_things()
    {
        string[] paths =
        [
            Write("A.NPY", File.ReadAllBytes(Fixture("stack.npy"))),
            Write("notes.txt", "Run of Monday"),
            Write("plot.png", "?"),
            Write("run.py", "?"),
        ];
        var fields = Load(new FieldOptions { Input = new(paths, IsFolder: true) });

        Assert.That(fields.Samples, Has.Count.EqualTo(3));
        Assert.That(fields.Notes, Does.Contain("plot.png, run.py"));
        Assert.That(fields.Warnings, Does.Contain("Passed over notes.txt"));
    }

    [Test]
    public void A_dataset_is_chosen_by_name()
    {
        Assert.That(
            Refusal(FieldsOf(Fixture("two.npz"))),
            Does.Contain("'a' (4 × 6, complex), 'b'").And.Contain("'dataset'")
        );
        Assert.That(
            Refusal(FieldsOf(Fixture("two.npz")) with { Dataset = "c" }),
            Does.Contain("named 'c'").And.Contain("'a'")
        );
        Assert.That(
            Load(FieldsOf(Fixture("two.npz")) with { Dataset = "b" }).Samples[0].Grid[0, 0],
            Is.EqualTo(new Complex(2, -1))
        );
        Assert.That(
            Load(FieldsOf(Fixture("gzip-big-endian.h5")) with { Dataset = "/runs/a/field" }).Samples,
            Has.Count.EqualTo(3)
        );
    }

    [TestCase("5, 16, 16", 5, false)]
    [TestCase("16, 16, 5", 5, true)]
    [TestCase("16, 16, 100", 100, true)]
    [TestCase("16, 20, 3", 3, true)]
    [TestCase("16, 16, 20", 16, true)]
    [TestCase("16, 24, 12", 16, true)]
    [TestCase("3, 16, 20", 3, false)]
    [TestCase("1, 16, 20, 1", 1, false)]
    public void The_frame_index_is_guessed_and_any_doubt_is_told(string shape, int frames, bool doubt)
    {
        var points = shape
            .Split(',')
            .Aggregate(1, (product, length) =>
                product * int.Parse(length, System.Globalization.CultureInfo.InvariantCulture)
            );
        var fields = Load(FieldsOf(WriteNpy("a.npy", shape, Enumerable.Repeat(1.0, points))));

        Assert.That(
            (fields.Description.SampleCount.Value, fields.Warnings.Contains("'stack'", StringComparison.Ordinal)),
            Is.EqualTo((frames, doubt))
        );
    }

    [Test]
    public void A_field_that_does_not_wrap_draws_a_warning()
    {
        static string Warning(Func<double, double, Complex> psi) =>
            SeamCheck.Warning(
                new(
                    Box.Square(1),
                    32,
                    32,
                    [.. Enumerable.Range(0, 1024).Select(i => psi(i % 32 / 32.0, i / 32 / 32.0))]
                )
            );

        Assert.That(Warning((x, y) => Complex.FromPolarCoordinates(1, Math.Tau * (x + 3 * y))), Is.Null);
        Assert.That(Warning((_, _) => 1), Is.Null);
        Assert.That(Warning((x, y) => new(x - 0.5, y - 0.5)), Does.Contain("jumps"));
        Assert.That(
            Warning((x, y) => Math.Exp(-40 * ((x - 0.5) * (x - 0.5) + (y - 0.5) * (y - 0.5)))),
            Does.Contain("trapped")
        );
        Assert.That(Warning((x, _) => Complex.FromPolarCoordinates(1, Math.Tau * x * 32 / 31)), Does.Contain("repeat"));
        Assert.That(Load(FieldsOf(Fixture("v4.mat"))).Warnings, Does.Contain("periodic=false"));
        Assert.That(Load(FieldsOf(Fixture("v4.mat")) with { Periodic = false }).Warnings, Is.Empty);
    }

    [Test]
    public void Doubtful_settings_draw_warnings()
    {
        Assert.That(Load(Thermal with { Cutoff = 1 }).Warnings, Does.Contain("above the cutoff"));
        Assert.That(Load(FieldsOf(Fixture("real.csv"))).Warnings, Does.Contain("The field is real"));
        Assert.That(Load(FieldsOf(Fixture("v4.mat")) with { Box = Box.Square(9) }).Warnings, Does.Contain("3 × 8 µm"));
    }

    [Test]
    public void Parts_that_do_not_fit_together_are_refused()
    {
        var real = FieldsOf(Fixture("real.csv"));

        Assert.That(
            Refusal(real with { Imaginary = Files(Write("im.csv", "1,2\n3,4")) }),
            Does.Contain("im.csv").And.Contain("2 rows").And.Contain("4 rows")
        );
        Assert.That(Refusal(real with { Imaginary = Files(Fixture("numpy.txt")) }), Does.Contain("complex already"));
        Assert.That(
            Refusal(real with { Imaginary = Files(Fixture("imaginary.csv"), Fixture("half.npy")) }),
            Does.Contain("one imaginary part")
        );
        Assert.That(
            Refusal(FieldsOf(Fixture("h5py.h5"), Fixture("stack.npy"))),
            Does.Contain("stack.npy").And.Contain("6 × 4 µm")
        );
        Assert.That(
            Refusal(FieldsOf(Fixture("h5py.h5")) with { Axes = AxisOrder.Xy }),
            Does.Contain("'x' is not a list of 4")
        );
        Assert.That(Refusal(FieldsOf(Fixture("h5py.h5")) with { LengthUnit = 1e-6 }), Does.Contain("'lengthUnit'"));
        Assert.That(Refusal(Thermal with { Cutoff = 100 }), Does.Contain("below the cutoff"));
    }
}
