using System.Globalization;
using System.Text;
using CField.Importers;
using CsCheck;

namespace CField.Tests;

internal sealed class TextTests : SourceTest
{
    [TestCase("1.5,-2\n3e-1,4\n")]
    [TestCase("1.5, -2,\r\n0.3, 4,\r\n,,\r\n")]
    [TestCase("  1.5   -2\r\r  .3   +4.")]
    [TestCase("1,5;-2\n0,3;4")]
    [TestCase("1,5\t-2\n0,3\t4")]
    [TestCase("1,5 -2\n0,3 4,0")]
    [TestCase("1.5,\t-2\n0.3,\t4")]
    [TestCase("1.5|-2\n0.3|4")]
    [TestCase("\"1,5\",\"-2\"\n\"0,3\",\"4\"")]
    [TestCase("1.5D+00 \u22122.0D0\n3.0d-1 4.0f0")]
    [TestCase("[[1.5 -2]\n [0.3 4]]")]
    [TestCase("[1.5, -2;\n0.3, 4];")]
    [TestCase("# run 7\n% 2 2\n1.5 -2 # first\n// gap\n0.3 4\n# end")]
    [TestCase("sep=;\nRun 7, at 194 nK\na;b\n1.5;-2\n0.3;4")]
    public void Real_grids_are_read(string text) => Assert.That(Read(text).Real, Is.EqualTo([1.5, -2, 0.3, 4]));

    [TestCase(" (1.5e+00-2.0e-01j)  (-3e0+0j)\n (0+4j)  (5+6j)")]
    [TestCase("(1.5+-0.2j),(-3+0j)\n4j,(5+6j)")]
    [TestCase("1.5-0.2i,-3\n0+4i,5+6i")]
    [TestCase("1.5 - 0.2im\t-3.0 + 0.0im\n0.0 + 4.0im\t5.0f0 + 6.0f0im")]
    [TestCase("  1.5000 - 0.2000i  -3.0000 + 0.0000i\n  0.0000 + 4.0000i   5.0000 + 6.0000i")]
    [TestCase("1.5 -0.2i -3 +0i\n0 +4i 5 +6i")]
    [TestCase("1.5 - 0.2im,-3.0 + 0.0im\n0.0 + 4.0im,5.0 + 6.0im")]
    [TestCase("1,5-0,2i;-3\n4i;5+6i")]
    [TestCase("1,5-0,2i -3,0+0,0i\n0,0+4,0i 5,0+6,0i")]
    [TestCase("(1.5,-0.2) (-3,0)\n( 0, 4) (5,6)")]
    [TestCase("(1.5,-0.2),(-3,0)\n(0,4),(5,6)")]
    public void Complex_grids_are_read(string text)
    {
        var frame = Read(text);
        Assert.That(frame.Real.Concat(frame.Imaginary), Is.EqualTo([1.5, -3, 0, 5, -0.2, 0, 4, 6]));
    }

    [TestCase(",0,1,2,3", "{0},")]
    [TestCase("0,1,2,3", "")]
    [TestCase("y\\x,-1,-0.5,0,0.5", "{0}.5,")]
    [TestCase("row,a,b,c,d", "{0},")]
    [TestCase("\"\",\"V1\",\"V2\",\"V3\",\"V4\"", "\"{0}\",")]
    [TestCase("Temperature,194\n256 x 256 points, in um", "")]
    public void Labels_along_the_edges_are_no_data(string header, string label)
    {
        int[] values = [.. Enumerable.Range(2, 16).Select(i => i * i * i)];
        var rows = values
            .Chunk(4)
            .Select((row, i) => label.Replace("{0}", $"{i}", StringComparison.Ordinal) + string.Join(',', row));

        Assert.That(Read(string.Join('\n', rows.Prepend(header))).Real, Is.EqualTo(values));
    }

    [Test]
    public void A_ramp_that_counts_from_zero_is_data() =>
        Assert.That(Read("0 1 2 3\n1 2 3 4\n2 3 4 5\n3 4 5 6\n4 5 6 7").Real, Has.Length.EqualTo(20));

    [Test]
    public void Blocks_of_one_height_are_frames() =>
        Assert.That(
            Load(ImagesOf(Write("a.txt", "7 7\n7 7\n7 7\n# next\n8 8\n8 8\n8 8\n")))
                .Samples.Select(sample => sample.Image.Values.Sum()),
            Is.EqualTo([42, 48])
        );

    [TestCase("1,2,3\n4,5", "line 2 has 2 cells")]
    [TestCase("256 256\n1 2 3\n4 5 6", "line 2 has 3 cells")]
    [TestCase("1,,3\n4,5,6", "line 1, column 2 is empty")]
    [TestCase(",2,3\n4,5,6", "line 1, column 1 is empty")]
    [TestCase("1,2\n,\n3,4", "line 2 has 0 cells")]
    [TestCase("x,2,3\n4,5,6\n7,8,9", "line 1, column 1: 'x' is not a number")]
    [TestCase("#N/A,2\n3,4\n5,6", "'#N/A' is not a finite")]
    [TestCase("1,2\n#DIV/0!,4\n5,6", "'#DIV/0!' is not a number")]
    [TestCase("nan nan\n1 2\n3 4", "'nan' is not a finite")]
    [TestCase("1 2\n3 (nan+nanj)", "is not a finite")]
    [TestCase("1 2\n3 1e999", "is not a finite")]
    [TestCase("1;(2)\n3;4", "'(2)' is not a number")]
    [TestCase("1 044\t2\n1 381\t3", "'1 044' is not a number")]
    [TestCase("1;2-\n3;4", "'2-' is not a number")]
    [TestCase("1,234;567\n12,345;8", "thousands")]
    [TestCase("1.234;567\n12.345;8", "thousands")]
    [TestCase("1.234\t567\n12\t8.100", "thousands")]
    [TestCase("1,5;2.5\n3;4", "'2.5' has a point")]
    [TestCase("1,05,2,5\n3,5,4,25", "decimal comma")]
    [TestCase("Dear all,\nno numbers here", "no grid of numbers")]
    [TestCase("# only a comment", "no numbers")]
    [TestCase("1 2 3 4", "no two-dimensional array")]
    public void What_could_be_misread_is_refused(string text, string cause) =>
        Assert.That(Refusal(FieldsOf(Write("a.csv", text))), Does.Contain("a.csv").And.Contain(cause));

    [Test]
    public void Any_grid_survives_any_style()
    {
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Latin1,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            Encoding.UTF32,
        ];
        var style = Gen.Select(
            Gen.OneOf(",", ", ", ";", "\t", "  "),
            Gen.OneOf("\n", "\r\n", "\r"),
            Gen.OneOf(encodings),
            Gen.Bool,
            Gen.Bool
        );
        var cell = Gen.OneOf("{0:E16}", "({0:E16}{1}j)", "{0:E16}{1}i");
        Gen.Select(Gen.Double[-1e6, 1e6].Array[12], style, cell, Gen.OneOf("", "# µ = 3", "Feld für T"))
            .Holds(300, choice =>
            {
                var (values, (separator, newline, encoding, mark, comma), cell, title) = choice;
                var cells = values
                    .Select(value => string.Format(CultureInfo.InvariantCulture, cell, value, "-2.5"))
                    .Select(text => comma && separator[0] != ',' ? text.Replace('.', ',') : text);
                var text = string.Join(
                    newline,
                    cells.Chunk(4).Select(row => string.Join(separator, row)).Prepend(title)
                );
                byte[] bytes =
                [
                    .. mark || encoding == Encoding.UTF32 ? encoding.GetPreamble() : [],
                    .. encoding.GetBytes(text),
                ];

                var frame = new TextImporter().List(Write("a.txt", bytes)).Single().Read(null, 0, 1).Single();

                return frame.Real.SequenceEqual(values)
                    && (frame.Imaginary?.All(part => part == -2.5) ?? cell == "{0:E16}");
            });
    }

    private ArrayFrame Read(string text) => new TextImporter().List(Write("a.txt", text))[0].Read(null, 0, 1).Single();
}
