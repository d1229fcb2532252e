using System.Runtime.CompilerServices;

namespace CField.Observables;

/// <summary>The modes of a basis, grouped by |k| in rising order. Shell 0 is k = 0 alone.</summary>
internal sealed class Shells
{
    private static readonly ConditionalWeakTable<ModeBasis, Shells> Known = [];

    private readonly int[] shellOfMode;

    private Shells(ModeBasis basis, Func<double, double, bool> together)
    {
        var lengths = Array.ConvertAll(basis.FreeEnergies.ToArray(), energy => Math.Sqrt(2 * energy));
        int[] order = [.. Enumerable.Range(0, basis.Count)];
        Array.Sort(lengths, order);
        shellOfMode = new int[basis.Count];
        for (var i = 1; i < order.Length; i++)
        {
            var joinsLast = i > 1 && together(lengths[i - 1], lengths[i]);
            shellOfMode[order[i]] = shellOfMode[order[i - 1]] + (joinsLast ? 0 : 1);
        }

        Count = shellOfMode[order[^1]] + 1;
        Sizes = Sum(_ => 1);
        WaveNumbers = Mean(mode => Math.Sqrt(2 * basis.FreeEnergies[mode]));
    }

    public int Count { get; }

    /// <summary>The number of modes in each shell.</summary>
    public double[] Sizes { get; }

    /// <summary>The mean |k| of each shell, in 1/µm.</summary>
    public double[] WaveNumbers { get; }

    /// <summary>Shells of equal |k|, to round-off. They are found once for each basis.</summary>
    public static Shells Of(ModeBasis basis) =>
        Known.GetValue(basis, key => new(key, (lower, upper) => upper - lower < 1e-12 * upper));

    /// <summary>Rings centred on the multiples of <paramref name="width"/>.</summary>
    public static Shells Rings(ModeBasis basis, double width) =>
        new(basis, (lower, upper) => Math.Round(lower / width) == Math.Round(upper / width));

    /// <summary>For each shell, the sum of a quantity that is given by the mode's index.</summary>
    public double[] Sum(Func<int, double> quantity)
    {
        var sums = new double[Count];
        for (var mode = 0; mode < shellOfMode.Length; mode++)
        {
            sums[shellOfMode[mode]] += quantity(mode);
        }

        return sums;
    }

    /// <summary>For each shell, the mean of a quantity that is given by the mode's index.</summary>
    public double[] Mean(Func<int, double> quantity) => [.. Sum(quantity).Zip(Sizes, (sum, size) => sum / size)];
}
