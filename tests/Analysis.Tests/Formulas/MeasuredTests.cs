using System.Text;
using CField.Fitters;

namespace CField.Tests.Formulas;

internal sealed class MeasuredTests
{
    [TestCase("T_nK,T_nK_err,f,f_err\n150,5,0.5,0.02\n200,6,0.25,0.03\n")]
    [TestCase("Run 12;;;\r\n\r\nT (µK);dT (nK);f;error\r\n0,15;5;0,5;0,02\r\n0,2;6;0,25;0,03\r\n;;;\r\n")]
    [TestCase("# fractions\n# T [nK] T_err f f_err\n1.5e+02 5 5.0e-1 0.02\n2.0e+02 6 0.25 0.03 # noisy\n")]
    [TestCase("T\t±\tf\t±\nnK\tnK\t\t\n150\t5\t50%\t2%\n200\t6\t25%\t3%\nTaken on Monday\n")]
    [TestCase("T (nK)  f\n150 ± 5  0.50(2)\n200 +/- 6  0.25(3)\n")]
    [TestCase(",\"T / nK\",Terr,f,err_f\n0,150,5,\"0,5\",\"0,02\"\n1,200,6,\"0,25\",\"0,03\"")]
    public void Tables_as_people_save_them_give_the_same_points(string text)
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.Latin1 })
        {
            var columns = Read(text, encoding).Columns;
            Assert.That(columns.Select(column => column.Label.Heading), Is.EqualTo(new[] { "T_nK", "f" }));
            Assert.That(
                columns[0].Values().Concat(columns[0].Errors()),
                Is.EqualTo(new[] { 150, 200, 5, 6 }).Within(1e-9)
            );
            Assert.That(
                columns[1].Values().Concat(columns[1].Errors()),
                Is.EqualTo(new[] { 0.5, 0.25, 0.02, 0.03 }).Within(1e-12)
            );
        }
    }

    [TestCase("T,f\n15O,0.5\n200,0.2\n", "line 2, column 1: '15O' is not a number")]
    [TestCase("T,f,f_err\n150,0.5,0.1\n200,0.2", "line 3 has 2 cells, but line 1 has 3")]
    [TestCase("T,f\n150,0,5\n200,0,2\n", "line 2 has 3 cells, but line 1 has 2")]
    [TestCase("T;N\n150;1,234\n200;2,500\n", "Set decimalMark")]
    [TestCase("T;f\n150;0,5\n200;0.25\n", "line 3, column 2: '0.25' is not a number")]
    [TestCase("T,f,f_err\n150,0.5,-0.1\n", "negative error")]
    [TestCase("1 2 3 4\n5 6 7 8\n", "no headings")]
    [TestCase("T,f\n", "no line has two numbers")]
    public void A_doubtful_table_is_refused_with_its_place(string text, string expected) =>
        Assert.That(
            Assert.Throws<InputException>(() => Read(text))!.Message,
            Does.Contain("points.csv").And.Contain(expected)
        );

    [Test]
    public void Columns_can_be_chosen_and_renamed()
    {
        var table = Read(
            "1 0.15 0.01 7\n2 nan 0.01 8\n",
            columns:
            [
                new()
                {
                    Name = "T [uK]",
                    From = "2",
                    Error = "3",
                },
                new() { Name = "f_s", From = "4" },
            ]
        );
        Assert.That(table.Find("T_nK")!.Values(), Is.EqualTo(new[] { 150, double.NaN }));
        Assert.That(table.Find("T")!.Cells[0].Error, Is.EqualTo(10).Within(1e-9));
        Assert.That(table.Find("f_s")!.Values(), Is.EqualTo(new[] { 7, 8 }));
    }

    private static Table Read(string text, Encoding encoding = null, MeasuredPoints.ColumnOption[] columns = null)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch.PathOf("points.csv"), text, encoding ?? Encoding.UTF8);
        var step = new MeasuredPoints(new() { File = new([scratch.PathOf("points.csv")]), Columns = columns ?? [] });
        return step.Run([]).Tables[0];
    }
}
