using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace CField;

/// <summary>
/// The shifts of an estimate from one set of samples. A dictionary takes seven times the memory, and a curve at each time
/// of an experiment has millions of cells.
/// </summary>
internal sealed class OneSource(KeyValuePair<string, double[]> only) : IReadOnlyDictionary<string, double[]>
{
    public int Count => 1;

    public IEnumerable<string> Keys => [only.Key];

    public IEnumerable<double[]> Values => [only.Value];

    public double[] this[string key] => ContainsKey(key) ? only.Value : throw new KeyNotFoundException(key);

    public bool ContainsKey(string key) => key == only.Key;

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out double[] value) =>
        (value = ContainsKey(key) ? only.Value : null) is not null;

    public IEnumerator<KeyValuePair<string, double[]>> GetEnumerator()
    {
        yield return only;
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
