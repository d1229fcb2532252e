using System.Globalization;
using CField.Importers;

namespace CField.Tests;

/// <summary>Footers, frames that follow one another, lists of points, and each language's numbers.</summary>
internal sealed class TextFrameTests : SourceTest
{
    private const int Rows = 6;
    private const int Columns = 9;
    private const string Settings = "\n\nRecorded on:\tMonday\nExposure (s):  0.1\n1024\nFit 1 : 4.5, 0.04, -3.1e-07\n";

    [TestCase("{rows}", "", Settings)]
    [TestCase("{rows}", "", "END")]
    [TestCase("{rows}", "", "\n1024\nGain\n1,2,3,4")]
    [TestCase("{labelled rows}", "", Settings)]
    [TestCase("{labelled rows}", "", "Total,1,2,3,4,5,6,7,8,9")]
    [TestCase("{labelled rows}", Settings + "\n", "")]
    public void Settings_above_or_below_the_pixels_are_no_data(string frame, string header, string footer)
    {
        var images = Read(header + Frame(frame, 0) + footer);

        Assert.That(images.Samples.Single().Image.Values, Is.EqualTo(Counts(0)));
        Assert.That(images.Notes, Does.Contain(footer == "" ? "titles" : "footer"));
    }

    [TestCase("{labelled rows}")]
    [TestCase("Frame {n}\n{rows}")]
    [TestCase("\nt = {n}.5 ms\n{rows}")]
    [TestCase("{n}.5\n{rows}")]
    [TestCase("6 9\n{rows}")]
    [TestCase("0,1,2,3,4,5,6,7,8\n{rows}")]
    [TestCase(",0,1,2,3,4,5,6,7,8\n{labelled rows}")]
    [TestCase("a,b,c,d,e,f,g,h,k\n{rows}")]
    [TestCase("{rows},,,,,,,,\n")]
    public void Frames_may_follow_one_another(string frame)
    {
        var images = Read(Frame(frame, 0) + Frame(frame, 1) + Frame(frame, 2) + Settings);

        Assert.That(
            images.Samples.Select(sample => sample.Image.Values),
            Is.EqualTo([Counts(0), Counts(1), Counts(2)])
        );
        Assert.That(images.Warnings, Is.Empty);
    }

    [TestCase("{rows}12,3e", "line 7 has 2 cells")]
    [TestCase("{rows}12", "line 7 has 1 cells")]
    [TestCase("{rows}*,*,*,*,*,*,*,*,*", "'*' is not a number")]
    [TestCase("{rows}x,x,x,x,x,x,x,x,x\n{rows}", "'x' is not a number")]
    [TestCase("{rows}Frame 2\n1,5,2,6,3,7,4,8,5", "differ in height")]
    [TestCase("{labelled rows}{labelled rows}1,1,5,2,6,3,7,4,8,5", "differ in height")]
    [TestCase("Columns 1 through 9\n{rows}Columns 10 through 18\n{rows}", "wrapped")]
    [TestCase("[[1 2]\n ...\n [3 4]]", "between its rows")]
    [TestCase("[[1, 2],\n [3, 4]", "cut off")]
    public void A_bad_row_never_passes_for_a_footer_or_a_title(string text, string cause) =>
        Assert.That(Refusal(ImagesOf(Write("a.asc", Frame(text, 0)))), Does.Contain(cause));

    [TestCase("1.5-100 -0.25+101\n3.0Q+00 4", 1.5e-100, -0.25e101)]
    [TestCase("-1.5E+00-2.5E-01\n 3.0E+00 4.0E+00", -1.5, -0.25)]
    [TestCase("{{1.5*^-3, -2.`16.*^2},\n {3, 4.00\\\n0}}", 1.5e-3, -200)]
    [TestCase("0x1.8p+0 -0x1p-2\n3 4", 1.5, -0.25)]
    [TestCase("array([[ 1.5 ,\n  -0.25],\n [ 3. ,\n 4. ]], dtype=float32)", 1.5, -0.25)]
    [TestCase("[[np.float64(1.5), np.float64(-0.25)], [3, 4]]", 1.5, -0.25)]
    [TestCase("[\n [\n  1.5,\n  -0.25\n ],\n [\n  3,\n  4\n ]\n]", 1.5, -0.25)]
    public void Real_numbers_are_read_as_each_language_prints_them(string text, double first, double second) =>
        Assert.That(Read(text).Samples.Single().Image.Values, Is.EqualTo([first, second, 3, 4]));

    [Test]
    public void MATLABs_common_factor_is_applied() =>
        Assert.That(
            Read("psi =\n\n   1.0e+03 *\n\n  1.5  0.25  2\n  3  4  0.5\n").Samples.Single().Image.Values,
            Is.EqualTo([1500, 250, 2000, 3000, 4000, 500])
        );

    [TestCase("1.5 - 2.*^-1*I\t-3.\n0. + I\t5 + 6*I")]
    [TestCase("{{1.5 - 0.2 I, -3.}, {0. + 1. I, 5. + 6. I}}")]
    [TestCase("1.5-i*0.2 -3+i*0\n0+i*1 5+i*6")]
    [TestCase("[[ 1.5-0.2j -3. +0.j ]\n [ 0. +1.j   5. +6.j ]]")]
    [TestCase(" ( 1.5 , -2.0D-01 ) (-3.0,0.0)\n (0.0,1.0)(5.0,6.0)")]
    public void Complex_numbers_are_read_as_each_language_prints_them(string text) =>
        Assert.That(
            Load(FieldsOf(Write("a.txt", text))).Samples.Single().Grid.Values,
            Is.EqualTo(new Complex[] { new(1.5, -0.2), -3, new(0, 1), new(5, 6) })
        );

    [Test]
    public void The_corner_and_the_edges_of_a_table_give_its_axes()
    {
        var rows = Enumerable
            .Range(0, 6)
            .Select(x => Line("{0},{1},{2},{3},{4}", [0.5 * x, .. Enumerable.Range(0, 4).Select(y => Cube(x, 3 - y))]));
        var field = Load(FieldsOf(Write("a.csv", string.Join('\n', rows.Prepend("x\\y,6,4,2,0"))))).Samples[0].Grid;

        Assert.That((field.Box, field[1, 4].Real), Is.EqualTo((new Box(3, 8), Cube(4, 1))));
    }

    [TestCase("", "{0} {1} {2} {3}", true)]
    [TestCase("", "{0} {1} {2} {3}", false)]
    [TestCase("", "{0} {1} ({2},{3})", true)]
    [TestCase("", "{0} {1} {4} {2} {3}", false)]
    [TestCase("", "{6} {7} {0} {1} {2} {3}", false)]
    [TestCase("", "{0} {1} 0.0 {2} {3}", true)]
    [TestCase("6 4", "{0} {1} {2} {3}", false)]
    [TestCase("# y x Im(psi) Re(psi)", "{1} {0} {3} {2}", true)]
    [TestCase("# 1:x 2:y 3:density 4:phase", "{0} {1} {4} {5}", true)]
    [TestCase("x (mm),y (mm),re [1/um],im [1/um]", "{0}e-3,{1}e-3,{2},{3}", false)]
    [TestCase("x,y,remark,re,im", "{0},{1},checked,{2},{3}", false)]
    [TestCase("ix,iy,x,y,psi_re,psi_im,V", "{6},{7},{0},{1},{2},{3},7", false)]
    public void A_list_of_points_gives_its_fields_and_its_box(string header, string line, bool inScans)
    {
        var fields = Load(
            FieldsOf(Write("a.dat", header + "\n" + Points(line, 0, inScans) + "\n" + Points(line, 1, inScans)))
        );

        Assert.That(fields.Description.Gas.Box, Is.EqualTo(new Box(3, 8)));
        var misses = fields.Samples.SelectMany(
            (sample, frame) => sample.Grid.Values.Zip(ComplexRamp(frame), Complex.Subtract)
        );
        Assert.That(misses.Select(miss => miss.Magnitude), Has.Exactly(48).LessThan(1e-11));
    }

    [TestCase("***** 0 1 2", "{0} {1} {2} {3}", 0, "'*****' is not a number")]
    [TestCase("", "{0} {1} {2} {3}", 1, "each point once")]
    [TestCase("x y re im", "{0} {1} {2} {3}", 1, "each point once")]
    [TestCase("x t re im", "{0} {1} {2} {3}", 0, "two dimensions")]
    [TestCase("", "{0} {1} {2} {5} {6}", 0, "Name them")]
    public void A_list_that_is_not_whole_or_clear_is_refused(string header, string line, int lost, string cause)
    {
        var lines = Points(line, 0, inScans: false).TrimEnd().Split('\n').SkipLast(lost).Prepend(header);
        Assert.That(Refusal(FieldsOf(Write("a.dat", string.Join('\n', lines)))), Does.Contain(cause));
    }

    [TestCase("")]
    [TestCase("  i")]
    public void Coordinates_may_be_printed_with_few_digits(string end)
    {
        const double Pitch = 0.15625;
        var lines = Enumerable
            .Range(0, 256)
            .Select(i => Line("{0:F2} {1:F2} {2}" + end, [i % 16 * Pitch, i / 16 * Pitch, i + 1]));
        var field = Load(FieldsOf(Write("a.dat", string.Join('\n', lines)))).Samples.Single().Grid;

        Assert.That(field.Box.Width, Is.EqualTo(16 * Pitch).Within(0.006));
        Assert.That(field[2, 3].Real, Is.EqualTo(36));
    }

    private static double Cube(int x, int y) => Math.Pow(1 + x + 2 * y, 3);

    private static string Line(string format, double[] values) =>
        string.Format(CultureInfo.InvariantCulture, format, [.. values.Cast<object>()]);

    /// <summary>
    /// Lines of x, y, re, im, density, phase and the indices. In gnuplot's scans, y runs fastest and falls.
    /// </summary>
    private static string Points(string format, int frame, bool inScans) =>
        string.Concat(
            Enumerable
                .Range(0, 24)
                .Select(i =>
                {
                    var (x, y) = inScans ? (i / 4, 3 - i % 4) : (i % 6, i / 6);
                    var psi = ComplexRamp(frame)[6 * y + x];
                    double[] values =
                    [
                        0.5 * x - 1,
                        2 * y,
                        psi.Real,
                        psi.Imaginary,
                        FieldFile.Density(psi),
                        psi.Phase,
                        x,
                        y,
                    ];
                    return Line(format, values) + (inScans && y == 0 ? "\n\n" : "\n");
                })
        );

    private static double[] Counts(int frame) =>
        [.. Enumerable.Range(frame * 100, Rows * Columns).Select(i => 100.0 + i * i * i % 811)];

    private static string Frame(string template, int frame)
    {
        var rows = Counts(frame).Chunk(Columns).Select(row => string.Join(',', row) + "\n").ToList();
        return template
            .Replace("{n}", $"{frame}")
            .Replace("{rows}", string.Concat(rows))
            .Replace("{labelled rows}", string.Concat(rows.Select((row, y) => $"{y + 1},{row}")));
    }

    private Loaded Read(string text) => Load(ImagesOf(Write("a.asc", text)));
}
