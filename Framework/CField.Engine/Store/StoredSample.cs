using System.Collections.ObjectModel;
using System.Numerics;

namespace CField.Engine.Store;

/// <summary>
/// One sample as the store keeps it: in single precision, with the numbers that its simulation logged.
/// </summary>
internal sealed record StoredSample(Pair<float>[] Amplitudes, double Time, IReadOnlyDictionary<string, double> Log)
{
    public bool HasField => Amplitudes.Length > 0;

    public long Bytes => BytesOf(Amplitudes.Length);

    /// <summary>The size of a field.</summary>
    public static long BytesOf(int modes) => 2L * sizeof(float) * Math.Max(1, modes);

    public static StoredSample Of(ChainState state, IReadOnlyDictionary<string, double> log)
    {
        static Pair<float> Rounded(Complex c) => new() { r = (float)c.Real, i = (float)c.Imaginary };

        return new(Array.ConvertAll(state.Field!.Amplitudes, Rounded), state.Time, new Dictionary<string, double>(log));
    }

    public static ModeField FieldOf(Pair<float>[] amplitudes, ModeBasis basis) =>
        new(basis, Array.ConvertAll(amplitudes, pair => new Complex(pair.r, pair.i)));

    public StoredSample WithoutField() => this with { Amplitudes = [] };

    public StoredSample WithoutLog() => this with { Log = ReadOnlyDictionary<string, double>.Empty };
}

/// <summary>The compound that h5py reads as a complex number. The names are the format's.</summary>
internal struct Pair<T>
    where T : unmanaged
{
    public T r,
        i;
}
