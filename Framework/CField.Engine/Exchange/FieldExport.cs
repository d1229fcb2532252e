using System.Numerics;
using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;

namespace CField.Engine.Exchange;

/// <summary>
/// Writes a step's samples as plain HDF5, one at a time: psi[sample, y, x] with its axes, or image[sample, z, x].
/// Several sweep points get a group each. See docs/other-languages.md.
/// </summary>
internal sealed class FieldExport(FinishedRun run, LatticeSize? size, CancellationToken cancellation)
{
    // Version 2 adds an axis for the components. A file has the lowest version that can hold it.
    public const int Version = 2;
    private const string Format = "cfield-fields";

    /// <summary>Returns the number of samples written.</summary>
    /// <exception cref="InputException">Another file is in the way, or the disk is too small.</exception>
    public int Write(string path, IReadOnlyList<PlannedTask> tasks)
    {
        if (Path.Exists(path) && !IsExport(path))
        {
            throw new InputException($"'{path}' exists and is not an export, so it is left alone. Name another file.");
        }

        var file = new H5File
        {
            Attributes =
            {
                ["format"] = Format,
                ["version"] = run.SamplesOf(tasks[0]).Read(0, 1).Any(sample => sample.Gas.Components.Count > 0)
                    ? Version
                    : 1,
                ["step"] = run.Step,
            },
        };
        var parts = tasks.Select(task => Declare(task, tasks.Count == 1 ? file : AddGroup(file, task))).ToList();
        var (needed, free) = (parts.Sum(part => part.Bytes), new ResultStore(path).FreeBytes());
        if (needed > free)
        {
            throw new InputException(
                $"the export needs {Readable.Bytes(needed)}, but only {Readable.Bytes(free)} is free. "
                    + "Choose one sweep point with --where, or a smaller --grid."
            );
        }

        AtomicFile.Write(path, stream =>
        {
            using var writer = file.BeginWrite(stream, new() { PreferCompactDatasetLayout = false });
            parts.ForEach(part => Fill(writer, part));
        });
        run.NoticeInexactReplays();
        return parts.Sum(part => part.Samples.Count);
    }

    private static bool IsExport(string path)
    {
        try
        {
            using var file = H5File.OpenRead(path);
            return file.Attribute("format").Read<string>() == Format;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return false;
        }
    }

    // As "temperature=150nK". HDF5 gives '/' a meaning, and MATLAB reads only ASCII names.
    private static H5Group AddGroup(H5File file, PlannedTask task)
    {
        var words = task.PointText.Replace("/", "_per_", StringComparison.Ordinal).Where(c => c is > ' ' and <= '~');
        var name = string.Concat(words);
        var group = new H5Group();
        file[file.ContainsKey(name) ? $"{name}-{file.Count + 1}" : name] = group;
        return group;
    }

    private static H5Dataset Axis(int points, double origin, double side) =>
        new(Enumerable.Range(0, points).Select(i => origin + side * i / points).ToArray())
        {
            Attributes = { ["unit"] = "um" },
        };

    private static void AddGas(H5Group group, Gas gas)
    {
        (string Name, double? Value)[] known =
        [
            ("mass_u", gas.Units.Mass),
            ("g", gas.Coupling),
            ("temperature_nK", gas.Temperature * gas.Units.Nanokelvin),
            ("chemical_potential_nK", gas.ChemicalPotential * gas.Units.Nanokelvin),
            ("mu_nK", gas.Mu * gas.Units.Nanokelvin),
            ("mu_C_nK", gas.ChemicalPotential * gas.Units.Nanokelvin),
            ("cutoff_per_um", gas.Cutoff),
        ];
        group.Attributes["box_um"] = new[] { gas.Box.Width, gas.Box.Height };
        group.Attributes["periodic"] = gas.Periodic ? 1 : 0;
        foreach (var (name, value) in known.Where(pair => pair.Value is not null))
        {
            group.Attributes[name] = value!.Value;
        }
    }

    // The file's layout must be whole before the first value is written. The first sample shows it.
    private Part Declare(PlannedTask task, H5Group group)
    {
        var samples = run.SamplesOf(task);
        var first = samples.Read(0, 1).FirstOrDefault() ?? throw new InputException($"{task.Title} has no samples.");
        var isImage = first.Image is not null && size is null;
        var grid = isImage ? first.Image! : OnGrid(first)[0].Map(psi => psi.Real);
        string[] names = [.. first.Gas.Components.Select(part => part.Name!)];
        ulong[] shape =
        [
            (ulong)samples.Count,
            .. names.Length > 0 ? [(ulong)names.Length] : Array.Empty<ulong>(),
            (ulong)grid.Rows,
            (ulong)grid.Columns,
        ];

        H5Dataset values = isImage ? new H5Dataset<double[]>(shape) : new H5Dataset<Pair<double>[]>(shape);
        values.Attributes["axes"] =
            $"sample, {(names.Length > 0 ? "component, " : "")}{SampleMessages.Vertical(first)}, x";
        if (names.Length > 0)
        {
            group.Attributes["components"] = names;
        }

        values.Attributes["unit"] = isImage ? "" : "1/um";
        group[isImage ? "image" : "psi"] = values;
        group["x"] = Axis(grid.Columns, first.Gas.Origin().X, grid.Box.Width);
        group[SampleMessages.Vertical(first)] = Axis(grid.Rows, first.Gas.Origin().Y, grid.Box.Height);
        group.Attributes["point"] = task.PointText;
        AddGas(group, SampleMessages.Common(first.Gas));

        var part = new Part(samples, values, shape);
        if (first.Time is not null)
        {
            group["t"] = part.Times = new([shape[0]]) { Attributes = { ["unit"] = "ms" } };
        }

        if (samples.Shots > 1)
        {
            var length = samples.Count / samples.Shots;
            group["shot"] = Enumerable.Range(0, samples.Count).Select(index => index / length).ToArray();
        }

        return part;
    }

    private void Fill(H5NativeWriter writer, Part part)
    {
        var times = new List<double>();
        foreach (var sample in part.Samples.Read(0, part.Samples.Count))
        {
            cancellation.ThrowIfCancellationRequested();
            var frame = new HyperslabSelection(
                part.Shape.Length,
                [(ulong)times.Count, .. new ulong[part.Shape.Length - 1]],
                [1, .. part.Shape[1..]]
            );
            if (part.Values is H5Dataset<Pair<double>[]> psi)
            {
                var pairs = OnGrid(sample)
                    .SelectMany(field => MemoryMarshal.Cast<Complex, Pair<double>>(field.Values).ToArray())
                    .ToArray();
                writer.Write(psi, pairs, fileSelection: frame);
            }
            else
            {
                writer.Write((H5Dataset<double[]>)part.Values, sample.Image!.Values, fileSelection: frame);
            }

            times.Add(SampleMessages.Milliseconds(sample) ?? double.NaN);
        }

        if (part.Times is not null)
        {
            writer.Write(part.Times, [.. times]);
        }
    }

    private List<Grid<Complex>> OnGrid(Sample sample)
    {
        try
        {
            return [.. SampleMessages.Fields(sample, run.Transform, size)];
        }
        catch (NotApplicableException reason)
        {
            throw new InputException($"--grid does not apply to '{run.Step}': {reason.Message}.");
        }
    }

    /// <summary>One sweep point's samples, and the datasets that wait for them.</summary>
    private sealed record Part(ISampleSet Samples, H5Dataset Values, ulong[] Shape)
    {
        public H5Dataset<double[]>? Times { get; set; }

        public double Bytes =>
            (Values is H5Dataset<double[]> ? 8.0 : 16.0) * Shape.Aggregate(1.0, (all, length) => all * length);
    }
}
