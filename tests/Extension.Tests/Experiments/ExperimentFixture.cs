using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace CField.Tests.Extension;

/// <summary>Runs small workflows with the built-in plugins, and reads their tables as a user would.</summary>
internal abstract class ExperimentFixture : WorkspaceTests
{
    protected static readonly double Millisecond = Units.Rubidium87.Millisecond;
    protected static readonly double Nanokelvin = Units.Rubidium87.Nanokelvin;

    /// <summary>A condensate with g·n = 1, so that ξ = 1 µm and the speed of sound is 1 in working units.</summary>
    protected static string Uniform(string box, string spacing = "0.5 um") =>
        $$"""
            "gas": { "use": "ground-state", "density": "100 /um^2", "g": 0.01,
                     "box": "{{box}}", "spacing": "{{spacing}}" }
            """;

    protected static double Slope(double[] x, double[] y) => MathNet.Numerics.Fit.Line(x, y).B;

    protected RunResult Run(string steps, params string[] set)
    {
        Here.Write("study.json", $$"""{ "steps": { {{steps}} } }""");
        var result = Here.Run("study.json", _ => { }, set);
        Assert.That(result.Remarks.Where(remark => remark.Severity == Severity.Failure), Is.Empty);
        return result;
    }

    /// <summary>The message with which a workflow is refused. Nothing may have been simulated by then.</summary>
    protected string Refusal(string steps)
    {
        var message = Assert.Throws<InputException>(() => Run(steps)).Message;
        Assert.That(Directory.Exists(Here[".cfield/samples"]), Is.False);
        return message;
    }

    protected string Text(string table) => File.ReadAllText(Here[$"out/tables/{table}.csv"]);

    protected Dictionary<string, double[]> Read(string table)
    {
        var rows = Text(table).TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        static double Number(string cell) =>
            cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
        return rows[0]
            .Index()
            .ToDictionary(
                heading => heading.Item,
                heading => rows.Skip(1).Select(row => Number(row[heading.Index])).ToArray()
            );
    }

    /// <summary>Writes ψ(frame, x, y) on a square grid as stack.npy.</summary>
    protected void WriteStack(int frames, int points, double side, Func<int, double, double, Complex> psi)
    {
        var values =
            from frame in Enumerable.Range(0, frames)
            from row in Enumerable.Range(0, points)
            from column in Enumerable.Range(0, points)
            select psi(frame, column * side / points, row * side / points);
        var header =
            $"{{'descr': '<c16', 'fortran_order': False, 'shape': ({frames}, {points}, {points}), }}".PadRight(117)
            + "\n";
        File.WriteAllBytes(
            Here["stack.npy"],
            [
                0x93,
                .. "NUMPY"u8,
                1,
                0,
                118,
                0,
                .. Encoding.ASCII.GetBytes(header),
                .. MemoryMarshal.AsBytes<Complex>(values.ToArray()),
            ]
        );
    }
}

internal static class RunResults
{
    public static Estimate Value(this RunResult result, string name) => result.Summary.Find(name)!.Cells[0];

    public static string Warnings(this RunResult result) =>
        string.Join(
            '\n',
            result.Remarks.Where(remark => remark.Severity == Severity.Warning).Select(remark => remark.Text)
        );
}
