using System.Numerics;
using System.Text.Json;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace CField.Engine.Store;

/// <summary>One sample on its way to the store.</summary>
internal sealed record StoredSample(Pair<float>[] Amplitudes, double Time, IReadOnlyDictionary<string, double> Log)
{
    public static StoredSample Of(ChainState state, IReadOnlyDictionary<string, double> log) =>
        new(
            Array.ConvertAll(state.Field!.Amplitudes, c => new Pair<float>
            {
                r = (float)c.Real,
                i = (float)c.Imaginary,
            }),
            state.Time,
            new Dictionary<string, double>(log)
        );
}

/// <summary>The compound that h5py reads as a complex number. The names are the format's.</summary>
internal struct Pair<T>
    where T : unmanaged
{
    public T r,
        i;
}

/// <summary>Samples and a checkpoint in one HDF5 file, as docs/formats.md describes.</summary>
internal static class SegmentFile
{
    // Version 2 adds lattices. A projected field is still written as version 1, which every release reads.
    public const int Version = 2;

    private const int MostSamples = 100,
        MostBytes = 16 << 20,
        BytesPerAmplitude = 8;

    /// <summary>How many samples go into one file.</summary>
    public static int Capacity(int modes) =>
        Math.Clamp(MostBytes / BytesPerAmplitude / Math.Max(1, modes), 1, MostSamples);

    /// <summary>Each file adds wave numbers and a checkpoint to its samples.</summary>
    public static double ExpectedBytes(int modes, int samples, bool withStart) =>
        (double)samples * (modes * BytesPerAmplitude + 64)
        + (Math.Ceiling((double)samples / Capacity(modes)) + (withStart ? 1 : 0)) * (modes * 40 + 4096);

    public static void Write(Stream stream, int first, IReadOnlyList<StoredSample> samples, ChainState state)
    {
        var checkpoint = new H5Group { Attributes = { ["time"] = state.Time } };
        var file = new H5File
        {
            ["checkpoint"] = checkpoint,
            Attributes =
            {
                ["format"] = "cfield-samples",
                ["version"] = state.Field is { Basis.IsLattice: true } ? Version : 1,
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
            var modes = samples[0].Amplitudes.Length;
            var amplitudes = new Pair<float>[samples.Count * modes];
            for (var row = 0; row < samples.Count; row++)
            {
                samples[row].Amplitudes.CopyTo(amplitudes, row * modes);
            }

            file["amplitudes"] = new H5Dataset(amplitudes, fileDims: [(ulong)samples.Count, (ulong)modes]);
            file["time"] = samples.Select(sample => sample.Time).ToArray();
            WriteNamed(
                file,
                "log",
                samples
                    .SelectMany(sample => sample.Log.Keys)
                    .Distinct()
                    .Order(StringComparer.Ordinal)
                    .ToDictionary(
                        name => name,
                        name => samples.Select(sample => sample.Log.GetValueOrDefault(name, double.NaN)).ToArray()
                    )
            );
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
            state.Field = new(
                ReadBasis(file),
                Array.ConvertAll(checkpoint.Dataset("amplitudes").Read<Pair<double>[]>(), pair => new Complex(
                    pair.r,
                    pair.i
                ))
            );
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
        var (amplitudes, times) = (file.Dataset("amplitudes"), file.Dataset("time").Read<double[]>());
        var modes = (ulong)basis.Value.Count;
        for (var row = firstRow; row < firstRow + rows; row++)
        {
            var pairs = amplitudes.Read<Pair<float>[]>(
                new HyperslabSelection(2, [(ulong)row, 0], [1, modes]),
                memoryDims: [modes]
            );
            yield return (new(basis.Value, Array.ConvertAll(pairs, pair => new Complex(pair.r, pair.i))), times[row]);
        }
    }

    public static ModeBasis ReadBasis(string path)
    {
        using var file = Open(path);
        return ReadBasis(file);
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

        return file.Attribute("lattice").Read<int[]>() is [var columns, var rows]
            ? ModeBasis.Lattice(box, columns, rows)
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
            var (values, offset) = (parent.Dataset(name).Read<double[]>(), 0);
            foreach (
                var (key, length) in JsonSerializer.Deserialize<OrderedDictionary<string, int>>(
                    parent.Dataset(name).Attribute("lengths").Read<string>()
                )!
            )
            {
                arrays[key] = values[offset..(offset += length)];
            }
        }

        return arrays;
    }
}
