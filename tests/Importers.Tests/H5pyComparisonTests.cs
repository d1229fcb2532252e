using System.Diagnostics;
using CField.Importers;

namespace CField.Tests;

/// <summary>
/// Seeded mixtures of types, filters, chunks, growing axes and versions read exactly as h5py reads them.
/// </summary>
internal sealed class H5pyComparisonTests : SourceTest
{
    private static readonly string Python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

    [TestCase(1, 150)]
    [TestCase(2, 2000, Category = "Validation")]
    public void Each_dataset_reads_exactly_or_is_refused_by_name(int seed, int count)
    {
        if (RunPython("-c", "import h5py").Code != 0)
        {
            Assert.Ignore("This needs Python with h5py.");
        }

        var (code, output) = RunPython(Fixture("h5py_cases.py"), $"{seed}", $"{count}", Folder);
        var cases = output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')).ToList();
        Assert.That((code, cases.Count), Is.EqualTo((0, count)));

        var faults = cases
            .Select(cells => (cells, Fault: FaultOf(Path.Combine(Folder, cells[0]), refusal: cells[2].Trim())))
            .Where(result => result.Fault is not null);
        Assert.That(faults.Select(result => $"{result.cells[0]} {result.cells[1]}: {result.Fault}"), Is.Empty);
    }

    private static string FaultOf(string stem, string refusal)
    {
        try
        {
            var array = new Hdf5Importer().List(stem + ".h5").Single();
            var whole = Values(array.Read(null, 0, 1));
            if (refusal != "")
            {
                return "it was read";
            }

            var expected = new NpyImporter().List(stem + ".npy").Single();
            bool LaterFramesAgree(int axis) =>
                Values(array.Read(axis, 1, (int)array.Shape[axis] - 1))
                    .SequenceEqual(Values(expected.Read(axis, 1, (int)array.Shape[axis] - 1)));
            return !whole.SequenceEqual(Values(expected.Read(null, 0, 1))) ? "its values differ"
                : !LaterFramesAgree(0) || !LaterFramesAgree(array.Shape.Count - 1) ? "its frames differ"
                : null;
        }
        catch (InputException error)
        {
            var isByName = refusal != "" && error.Message.Contains(refusal) && error.Message.Contains("Save it");
            return isByName && !error.Message.Contains("damaged") ? null : error.Message;
        }
    }

    private static Complex[] Values(IEnumerable<ArrayFrame> frames) =>
        [.. frames.SelectMany(frame => frame.Real.Select((real, i) => new Complex(real, frame.Imaginary?[i] ?? 0)))];

    private static (int Code, string Output) RunPython(params string[] arguments)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(Python, arguments) { RedirectStandardOutput = true }
            );
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output);
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return (-1, "");
        }
    }
}
