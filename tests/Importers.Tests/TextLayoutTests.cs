using System.Globalization;

namespace CField.Tests;

/// <summary>What is data in a text file, and what only labels or divides it.</summary>
internal sealed class TextLayoutTests : SourceTest
{
    private const int Rows = 6,
        Columns = 8;
    private const string Coordinates = "-1,-0.25,0.5,1.25,2,2.75,3.5,4.25";

    [TestCase(Coordinates, "", "columns' labels")]
    [TestCase("0.0,1.0,2.0,3.0,4.0,5.0,6.0,7.0", "", "columns' labels")]
    [TestCase("0.00,0.39,0.78,1.17,1.56,1.95,2.34,2.73", "", "columns' labels")]
    [TestCase("y,a,b,c,d,e,f,g,h", "{0}.25,", "rows' labels")]
    [TestCase("", "{0}.25,", "rows' labels")]
    [TestCase("8," + Coordinates, "{0}.25,", "rows' labels")]
    [TestCase(Coordinates, "{0}.25,", "rows' labels")]
    [TestCase(",a,b,c,d,e,f,g,h", "y{0},", "rows' labels")]
    [TestCase("," + Coordinates, "y{0},", "columns' labels")]
    [TestCase("", "row {0},", "rows' labels")]
    [TestCase("6 8", "", "line 2")]
    [TestCase("8,6", "", "line 2")]
    public void Labels_and_sizes_are_left_out_with_a_note(string header, string label, string note)
    {
        var images = Read(Lines(Wave, label).Prepend(header));

        Assert.That(images.Samples.Single().Image.Values, Is.EqualTo(Values(Wave)));
        Assert.That(images.Notes, Does.Contain(note));
        Assert.That(images.Warnings, Is.Empty);
    }

    [Test]
    public void Linear_and_smooth_fields_stay_whole()
    {
        Func<int, int, double>[] fields =
        [
            (x, _) => x - 3.5,
            (_, y) => y,
            (x, y) => x + y,
            (x, y) => x * (y - 1),
            (x, y) => x + 0.1 * y * x * x,
        ];
        foreach (var field in fields)
        {
            var images = Read(Lines(field));
            Assert.That(images.Samples.Single().Image.Values, Is.EqualTo(Values(field)));
            Assert.That(images.Warnings, Is.Empty);
        }
    }

    [Test]
    public void Coordinates_over_level_rows_are_labels() =>
        Assert.That(
            Read(Lines((_, y) => y * y).Prepend(Coordinates)).Samples[0].Image.Values,
            Is.EqualTo(Values((_, y) => y * y))
        );

    [Test]
    public void Coordinates_over_linear_rows_draw_a_warning() =>
        Assert.That(
            Read(Lines((x, y) => 3 * x + y * y).Prepend(Coordinates)).Warnings,
            Does.Contain("If it holds coordinates")
        );

    [TestCase("{0}.5", "last column is evenly spaced")]
    [TestCase("", "last column that has no values")]
    public void A_doubtful_last_column_draws_a_warning(string cell, string warning)
    {
        var rows = Lines(Wave).Select((row, y) => $"{row},{string.Format(CultureInfo.InvariantCulture, cell, y)}");

        Assert.That(Read(rows.Prepend("a,b,c,d,e,f,g,h,y")).Warnings, Does.Contain(warning));
    }

    [Test]
    public void Row_labels_may_start_again_in_each_frame() =>
        Assert.That(
            Read([.. Lines(Wave, "{0},"), "", .. Lines(Wave, "{0},")]).Samples.Select(sample => sample.Image.Values),
            Is.EqualTo([Values(Wave), Values(Wave)])
        );

    [TestCase(3, "# checkpoint", 2, "comment before line 5")]
    [TestCase(3, "\n# next", 2, "")]
    [TestCase(3, "", 2, "")]
    [TestCase(4, "", 1, "differ in height")]
    public void A_doubtful_gap_draws_a_warning(int row, string gap, int frames, string warning)
    {
        var images = Read([.. Lines(Wave).Take(row), gap, .. Lines(Wave).Skip(row)]);

        Assert.That(images.Samples, Has.Count.EqualTo(frames));
        Assert.That(images.Warnings, warning.Length == 0 ? Is.Empty : Does.Contain(warning));
    }

    private static double Wave(int x, int y) => Math.Sin(x + 2 * y);

    private static double[] Values(Func<int, int, double> field) =>
        [.. Enumerable.Range(0, Rows * Columns).Select(i => field(i % Columns, i / Columns))];

    private static IEnumerable<string> Lines(Func<int, int, double> field, string label = "") =>
        Values(field)
            .Chunk(Columns)
            .Select(
                (row, y) =>
                    string.Format(CultureInfo.InvariantCulture, label, y)
                    + string.Join(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture)))
            );

    private Loaded Read(IEnumerable<string> lines) => Load(ImagesOf(Write("a.csv", string.Join('\n', lines))));
}
