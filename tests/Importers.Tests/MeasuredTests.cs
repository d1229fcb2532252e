using System.Text;
using CField.Importers;

namespace CField.Tests;

internal sealed class MeasuredTests
{
    [TestCase("T_nK,T_nK_err,f,f_err\n150,5,0.5,0.02\n200,6,0.25,0.03\n")]
    [TestCase("Run 12;;;\r\n\r\nT (µK);dT (nK);f;error\r\n0,15;5;0,5;0,02\r\n0,2;6;0,25;0,03\r\n;;;\r\n")]
    [TestCase("# fractions\n# T [nK] T_err f f_err\n1.5e+02 5 5.0e-1 0.02\n2.0e+02 6 0.25 0.03 # noisy\n")]
    [TestCase("T\t±\tf\t±\nnK\tnK\t\t\n150\t5\t50%\t2%\n200\t6\t25%\t3%\nTaken on Monday\n")]
    [TestCase("T (nK)  f\n150 ± 5  0.50(2)\n200 +/- 6  0.25(3)\n")]
    [TestCase(",\"T / nK\",Terr,f,err_f\n0,150,5,\"0,5\",\"0,02\"\n1,200,6,\"0,25\",\"0,03\"")]
    [TestCase("sep=;\nT_nK;T_err;f;f_err\n150;5;0.5;0.02\n200;6;0.25;0.03\n")]
    [TestCase("\"T\r\n(nK)\",error,f,error.1\r\n150,5,0.5,0.02\r\n200,6,0.25,0.03\r\n")]
    [TestCase("Unnamed: 0,T_nK,dT,f,df\n0,150,5,0.5,0.02\n1,200,6,0.25,0.03\n")]
    [TestCase(",T_nK,T_nK,f,f\n,mean,sem,mean,sem\n0,150,5,0.5,0.02\n1,200,6,0.25,0.03\n")]
    [TestCase("T (nK);;f;\nmean;sem;mean;sem\n150;5;0,5;0,02\n200;6;0,25;0,03\n")]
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

    [TestCase(",f,f\n,mean,sem\nT_nK,,\n150,0.5,0.02\n200,0.25,0.03\n")]
    [TestCase(",,f,f,f,f\n,,count,mean,std,sem\nT_nK,g,,,,\n150,0.1,4,0.5,0.04,0.02\n200,0.1,9,0.25,0.09,0.03\n")]
    [TestCase("T_nK,f,f\n,mean,sem\n150,0.5,0.02\n200,0.25,0.03\n")]
    [TestCase("what,f,f\nhow,mean,sem\nT_nK,,\n150,0.5,0.02\n200,0.25,0.03\n")]
    public void A_table_that_pandas_has_grouped_gives_means_and_their_errors(string text)
    {
        var result = Run(text);
        Assert.That(result.Tables[0].Find("T_nK")!.Values(), Is.EqualTo(new[] { 150, 200 }));
        Assert.That(result.Tables[0].Find("f")!.Values(), Is.EqualTo(new[] { 0.5, 0.25 }));
        Assert.That(result.Tables[0].Find("f")!.Errors(), Is.EqualTo(new[] { 0.02, 0.03 }).Within(1e-12));
        Assert.That(result.Warnings, Is.Empty);
    }

    [TestCase("\"a, \"\"b\"\"\n# 1,2\n\nc\"", "a, \"b\"\n# 1,2\n\nc")]
    [TestCase("2\" lens", "2\" lens")]
    [TestCase("\"run 3 # bad\"", "run 3 # bad")]
    [TestCase("shot #3", "shot #3")]
    [TestCase("a;b|c 1 2", "a;b|c 1 2")]
    public void Text_stays_text_by_RFC_4180(string cell, string expected)
    {
        var table = Read($"T,a,f,b\r\n150,{cell},0.5,{cell}\r\n200,{cell},0.25,ok\r\n");
        Assert.That(table.Find("a")!.Text, Is.EqualTo(new[] { expected, expected }));
        Assert.That(table.Find("b")!.Text, Is.EqualTo(new[] { expected, "ok" }));
        Assert.That(table.Find("f")!.Values(), Is.EqualTo(new[] { 0.5, 0.25 }));
    }

    [Test]
    public void A_word_for_no_value_gives_none(
        [Values("", "<NA>", "-inf", "#DIV/0!", "#N/A", "Err:502")] string cell
    ) =>
        Assert.That(
            Read($"T,f\n1,{cell}\n2,0.5\n3,0.4\n").Find("f")!.Values(),
            Is.EqualTo(new[] { double.NaN, 0.5, 0.4 })
        );

    [TestCase(",0,1\n0,150,0.5\n1,200,0.25\n")]
    [TestCase(",f\n150,0.5\n200,0.25\n")]
    public void The_numbers_that_pandas_gives_to_rows_and_columns_are_no_points(string text) =>
        Assert.That(
            Read(text).Columns.SelectMany(column => column.Values()),
            Is.EqualTo(new[] { 150, 200, 0.5, 0.25 })
        );

    [TestCase("0,1\n150,0.5\n200,0.25\n", "may only number the columns")]
    [TestCase("run,T,f\na,150,0.5\nb,200,0.25\nMean,175,0.375\n", "Line 4, 'Mean'")]
    [TestCase("run,T,f\na,150,0.5\n#2,200,0.25\n", "Line 3 starts like a comment")]
    [TestCase("T,f\n150,0.5\n200,-999\n", "line 3, column 2: '-999'")]
    [TestCase("T,f,f_std\n150,0.5,0.1\n", "spread of single shots")]
    public void A_line_that_could_mean_two_things_is_warned_of(string text, string expected) =>
        Assert.That(Run(text).Warnings, Has.One.Contains(expected));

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

    private static Table Read(string text, Encoding encoding = null, MeasuredPoints.ColumnOption[] columns = null) =>
        Run(text, encoding, columns).Tables[0];

    private static StepResult Run(string text, Encoding encoding = null, MeasuredPoints.ColumnOption[] columns = null)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch.PathOf("points.csv"), text, encoding ?? Encoding.UTF8);
        var step = new MeasuredPoints(new() { File = new([scratch.PathOf("points.csv")]), Columns = columns ?? [] });
        return step.Run([]);
    }
}
