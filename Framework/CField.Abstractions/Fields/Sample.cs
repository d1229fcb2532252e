using System.Numerics;

namespace CField;

/// <summary>
/// One field or image. All observables of a source see the same instance, so none may change it.
/// CField.Numerics adds <c>Field()</c> and <c>Spectrum()</c>, which give either form of a field whatever its origin.
/// </summary>
/// <param name="gas">The gas that the sample comes from.</param>
/// <param name="index">The sample's place in its source, from 0.</param>
public sealed class Sample(Gas gas, int index)
{
    private readonly Dictionary<object, object> shared = [];

    /// <summary>The gas that the sample comes from.</summary>
    public Gas Gas { get; } = gas;

    /// <summary>
    /// The sample's place in its source, from 0. To an observable, each time of a changing source is a source of its
    /// own, with one sample from every shot.
    /// </summary>
    public int Index { get; private set; } = index;

    /// <summary>What the user calls this sample, such as its file name.</summary>
    public string? Name { get; init; }

    /// <summary>The time in working units, on a trajectory.</summary>
    public double? Time { get; init; }

    /// <summary>The shot of an experiment that the sample belongs to, from 0. Any other source has one shot.</summary>
    public int Shot { get; init; }

    /// <summary>The field, if it was stored as modes.</summary>
    public ModeField? Modes { get; init; }

    /// <summary>The field, if it was stored on a grid.</summary>
    public Grid<Complex>? Grid { get; init; }

    /// <summary>The image, if the sample is one. Rows are y, or z for fringes seen from the side.</summary>
    public Grid<double>? Image { get; init; }

    /// <summary>What the image's values are.</summary>
    public ImageKind Shows { get; init; }

    /// <summary>The simulation behind a field, whose trap and I-region model tell of the rest of the gas.</summary>
    public StepInput? Source { get; init; }

    /// <summary>Computes something once for all observables that ask with an equal key.</summary>
    public T Shared<T>(object key, Func<T> compute)
        where T : notnull
    {
        if (!shared.TryGetValue(key, out var value))
        {
            shared[key] = value = compute();
        }

        return (T)value;
    }

    internal Sample WithIndex(int place)
    {
        var copy = (Sample)MemberwiseClone();
        copy.Index = place;
        return copy;
    }
}

/// <summary>The samples of one source, read one at a time.</summary>
public interface ISampleSet
{
    /// <summary>The number of samples.</summary>
    int Count { get; }

    /// <summary>The number of shots. They are equally long, and the samples come shot by shot.</summary>
    int Shots => 1;

    /// <summary>Reads a range of samples in order. Several ranges may be read at once.</summary>
    IEnumerable<Sample> Read(int first, int count);
}
