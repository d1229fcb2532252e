using System.Numerics;
using System.Text.Json;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace CField.Engine.Store;

/// <summary>Samples and a checkpoint in one HDF5 file, as docs/formats.md describes.</summary>
internal static class SegmentFile
{
    // Version 2 adds lattices, 3 files that leave fields out, and 4 components or hopping.
    // A file has the lowest that can hold it.
    public const int Version = 4;

    private const int MostSamples = 100;
    private const int MostBytes = 16 << 20;

    /// <summary>How many fields go into one file.</summary>
    public static int Capacity(int modes) => (int)Math.Clamp(MostBytes / StoredSample.BytesOf(modes), 1, MostSamples);

    /// <summary>Each file has the wave numbers and a checkpoint, and each sample its log.</summary>
    public static double ExpectedBytes(int modes, double files, double samples, double fields) =>
        files * (modes * 40.0 + 4096) + samples * 64 + fields * StoredSample.BytesOf(modes);

    public static void Write(Stream stream, int first, IReadOnlyList<StoredSample> samples, ChainState state)
    {
        var version =
            state.Field?.Basis is { Components: > 1 } or { Sites.Dispersion: Dispersion.Hopping } ? 4
            : !samples.All(sample => sample.HasField) ? 3
            : state.Field is { Basis.IsLattice: true } ? 2
            : 1;
        var checkpoint = new H5Group { Attributes = { ["time"] = state.Time } };
        var file = new H5File
        {
            ["checkpoint"] = checkpoint,
            Attributes =
            {
                ["format"] = "cfield-samples",
                ["version"] = version,
                ["units"] = "hbar = m = k_B = 1, lengths in um",
                ["first"] = first,
            },
        };
        WriteNamed(checkpoint, "memory", state.Memory);
        WriteNamed(
            checkpoint,
            "diagnostics",
            state.Diagnostics.ToDictionary(pair => pair.Key, pair => new[] { pair.Value })
        );
        if (state.Field is { Basis: var basis } field)
        {
            file.Attributes["box"] = new[] { basis.Box.Width, basis.Box.Height };
            if (basis.Sites is { } sites)
            {
                file.Attributes["lattice"] = new[] { sites.Columns, sites.Rows };
            }
            else
            {
                file.Attributes["cutoff"] = basis.Cutoff
                    ?? throw new StepFailedException("only a field with a cutoff or on a lattice can be stored");
            }

            if (basis.Sites?.Dispersion == Dispersion.Hopping)
            {
                file.Attributes["hopping"] = 1;
            }

            if (basis.Components > 1)
            {
                file.Attributes["components"] = basis.Components;
            }

            file["kx"] = basis.Kx.ToArray();
            file["ky"] = basis.Ky.ToArray();
            checkpoint["amplitudes"] = Array.ConvertAll(field.Amplitudes, c => new Pair<double>
            {
                r = c.Real,
                i = c.Imaginary,
            });
        }

        if (samples.Count > 0)
        {
            WriteSamples(file, samples);
        }

        file.Write(stream);
    }

    public static ChainState ReadState(string path)
    {
        using var file = Open(path);
        var checkpoint = file.Group("checkpoint");
        var state = new ChainState { Time = checkpoint.Attribute("time").Read<double>() };
        if (checkpoint.LinkExists("amplitudes"))
        {
            var pairs = checkpoint.Dataset("amplitudes").Read<Pair<double>[]>();
            state.Field = new(ReadBasis(file), Array.ConvertAll(pairs, pair => new Complex(pair.r, pair.i)));
        }

        foreach (var (name, values) in ReadNamed(checkpoint, "memory"))
        {
            state.Memory[name] = values;
        }

        foreach (var (name, values) in ReadNamed(checkpoint, "diagnostics"))
        {
            state.Diagnostics[name] = values[0];
        }

        return state;
    }

    /// <summary>Each logged number, for all samples of the file.</summary>
    public static Dictionary<string, double[]> ReadLog(string path)
    {
        using var file = Open(path);
        return ReadNamed(file, "log");
    }

    /// <summary>Rows of the file, one at a time. <paramref name="basis"/> saves building it again.</summary>
    public static IEnumerable<(ModeField Field, double Time)> ReadSamples(
        string path,
        int firstRow,
        int rows,
        Lazy<ModeBasis> basis
    )
    {
        using var file = Open(path);
        var amplitudes = file.Dataset("amplitudes");
        var times = file.Dataset("time").Read<double[]>();
        var modes = (ulong)basis.Value.Count;
        for (var row = firstRow; row < firstRow + rows; row++)
        {
            var pairs = amplitudes.Read<Pair<float>[]>(
                new HyperslabSelection(2, [(ulong)row, 0], [1, modes]),
                memoryDims: [modes]
            );
            yield return (StoredSample.FieldOf(pairs, basis.Value), times[row]);
        }
    }

    public static ModeBasis ReadBasis(string path)
    {
        using var file = Open(path);
        return ReadBasis(file);
    }

    private static void WriteSamples(H5File file, IReadOnlyList<StoredSample> samples)
    {
        var modes = samples[0].Amplitudes.Length;
        var fields = samples.TakeWhile(sample => sample.HasField).Count();
        var amplitudes = new Pair<float>[fields * modes];
        for (var row = 0; row < fields; row++)
        {
            samples[row].Amplitudes.CopyTo(amplitudes, row * modes);
        }

        file["amplitudes"] = new H5Dataset(amplitudes, fileDims: [(ulong)fields, (ulong)modes]);
        file["time"] = samples.Select(sample => sample.Time).ToArray();

        double[] Series(string name) => [.. samples.Select(sample => sample.Log.GetValueOrDefault(name, double.NaN))];
        var names = samples.SelectMany(sample => sample.Log.Keys).Distinct().Order(StringComparer.Ordinal);
        WriteNamed(file, "log", names.ToDictionary(name => name, Series));
    }

    private static ModeBasis ReadBasis(NativeFile file)
    {
        var box = file.Attribute("box").Read<double[]>() is [var width, var height]
            ? new Box(width, height)
            : throw new InvalidDataException("box");
        if (!file.AttributeExists("lattice"))
        {
            return ModeBasis.Circle(box, file.Attribute("cutoff").Read<double>());
        }

        var components = file.AttributeExists("components") ? file.Attribute("components").Read<int>() : 1;
        return file.Attribute("lattice").Read<int[]>() is [var columns, var rows]
            ? ModeBasis
                .Lattice(
                    box,
                    new(columns, rows) { Dispersion = file.AttributeExists("hopping") ? Dispersion.Hopping : default }
                )
                .ForComponents(components)
            : throw new InvalidDataException("lattice");
    }

    private static NativeFile Open(string path)
    {
        var file = H5File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (file.Attribute("version").Read<int>() is var version and > Version)
        {
            file.Dispose();
            throw new StepFailedException($"{path} has format version {version}, from a newer CField");
        }

        return file;
    }

    // Plugins choose the names, and HDF5 gives '/' a meaning, so they go into an attribute.
    private static void WriteNamed(H5Group parent, string name, IDictionary<string, double[]> arrays)
    {
        var lengths = JsonSerializer.Serialize(arrays.ToDictionary(pair => pair.Key, pair => pair.Value.Length));
        if (arrays.Count > 0)
        {
            parent[name] = new H5Dataset(arrays.Values.SelectMany(values => values).DefaultIfEmpty().ToArray())
            {
                Attributes = { ["lengths"] = lengths },
            };
        }
    }

    private static Dictionary<string, double[]> ReadNamed(IH5Group parent, string name)
    {
        var arrays = new Dictionary<string, double[]>();
        if (parent.LinkExists(name))
        {
            var values = parent.Dataset(name).Read<double[]>();
            var offset = 0;
            var lengths = parent.Dataset(name).Attribute("lengths").Read<string>();
            foreach (var (key, length) in JsonSerializer.Deserialize<OrderedDictionary<string, int>>(lengths)!)
            {
                arrays[key] = values[offset..(offset + length)];
                offset += length;
            }
        }

        return arrays;
    }
}
