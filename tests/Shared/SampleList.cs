namespace CField;

/// <summary>Samples in memory, as a source offers them.</summary>
internal sealed class SampleList(IReadOnlyList<Sample> samples) : ISampleSet
{
    public int Count => samples.Count;

    public IEnumerable<Sample> Read(int first, int count) => samples.Skip(first).Take(count);
}
