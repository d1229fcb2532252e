using System.Runtime.InteropServices;
using System.Text;

namespace CField.Tests.Extension;

/// <summary>Gases whose flights are known exactly, and stacks of images as a user's files.</summary>
internal abstract class ImagingFixture : ExperimentFixture
{
    /// <summary>An ideal gas well above its condensation, with half as many atoms as its c-field.</summary>
    protected const string WarmCloud = """
        "gas": { "use": "equilibrium", "g": 0, "chemicalPotential": "-6 nK", "temperature": "40 nK", "samples": 300,
                 "potential": { "use": "harmonic", "frequency": "60 Hz" } }
        """;

    /// <summary>The ground state of an ideal gas: a Gaussian with ⟨r²⟩ = 1/ω.</summary>
    protected const string Gaussian = """
        "gas": { "use": "ground-state", "g": 0, "atoms": 100, "box": "18 um", "spacing": "0.4 um",
                 "potential": { "use": "harmonic", "frequency": "60 Hz" } }
        """;

    protected static double Angular(double hertz) => 2 * Math.PI * hertz * Millisecond / 1000;

    /// <summary>The Bose function g_s(z).</summary>
    protected static double Polylog(double order, double z) =>
        Enumerable.Range(1, 2000).Sum(j => Math.Pow(z, j) / Math.Pow(j, order));

    /// <summary>The text of all failures, which there must be.</summary>
    protected string Failures(string steps)
    {
        Here.Write("study.json", $$"""{ "steps": { {{steps}} } }""");
        var failures = Here.Run("study.json", _ => { }).Remarks.Where(remark => remark.Severity == Severity.Failure);
        return string.Join('\n', failures.Select(remark => $"{remark.Place}: {remark.Text}"));
    }

    /// <summary>Writes value(shot, column, row) as shots.npy.</summary>
    protected void WriteImages(int shots, int side, Func<int, int, int, double> value)
    {
        var values =
            from shot in Enumerable.Range(0, shots)
            from row in Enumerable.Range(0, side)
            from column in Enumerable.Range(0, side)
            select value(shot, column, row);
        var header = $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({shots}, {side}, {side}), }}".PadRight(117);
        byte[] start = [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header + "\n")];
        File.WriteAllBytes(Here["shots.npy"], [.. start, .. MemoryMarshal.AsBytes<double>(values.ToArray())]);
    }
}
