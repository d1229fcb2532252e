using System.Globalization;

namespace CField;

/// <summary>
/// Names the sets of samples that jackknife shifts come from, and adds up their variances. Sets with different origins
/// are independent. A set that is made from another, as images are from fields, is not, and its name says so:
/// ORIGIN/STRETCHES/COUNT, where each sample comes from the same place in each of so many stretches of the origin.
/// </summary>
internal static class SampleOrigins
{
    /// <summary>Starts the name of a set whose samples are known to be independent of each other.</summary>
    public const string Independent = "independent:";

    private const string Derived = "derived:";

    /// <summary>
    /// The name of <paramref name="count"/> samples that are made from the set <paramref name="input"/>.
    /// </summary>
    public static string MadeFrom(string input, int stretches, int count)
    {
        var (origin, earlier) = Parse(input);
        return string.Create(CultureInfo.InvariantCulture, $"{Derived}{origin}/{earlier * stretches}/{count}");
    }

    public static double Variance(IReadOnlyDictionary<string, double[]> shifts) =>
        shifts.Count > 1 && shifts.Keys.Any(IsDerived)
            ? shifts.GroupBy(set => Parse(set.Key).Origin).Sum(sets => JointVariance([.. sets]))
            : shifts.Sum(Variance);

    public static bool IsIndependent(string name) => name.StartsWith(Independent, StringComparison.Ordinal);

    private static bool IsDerived(string name) => name.StartsWith(Derived, StringComparison.Ordinal);

    private static (string Origin, int Stretches) Parse(string name) =>
        IsDerived(name) && name[Derived.Length..].Split('/') is [var origin, var stretches, _]
            ? (origin, int.Parse(stretches, CultureInfo.InvariantCulture))
            : (name, 1);

    private static double Variance(KeyValuePair<string, double[]> set) =>
        Autocorrelation.JackknifeVariance(set.Value, correlated: !IsIndependent(set.Key));

    /// <summary>
    /// Lays the stretches of the origin on top of each other. Blocks that then coincide share samples, so they are
    /// left out together: their shifts add.
    /// </summary>
    private static double JointVariance(List<KeyValuePair<string, double[]>> sets)
    {
        var stretches = sets.Select(set => Parse(set.Key).Stretches).Aggregate(LeastCommonMultiple);
        int Layers(string name) => stretches / Parse(name).Stretches;
        var blocks = sets.Min(set => set.Value.Length / Layers(set.Key));
        if (sets.Count == 1 || blocks < 2)
        {
            return sets.Sum(Variance);
        }

        var joint = new double[blocks];
        foreach (var (name, shifts) in sets)
        {
            // Leaving out one of B blocks shifts a mean by B/(B − 1) times that block's share of the deviation.
            var scale = (shifts.Length - 1.0) / shifts.Length * blocks / (blocks - 1);
            for (var block = 0; block < shifts.Length; block++)
            {
                var place = (block + 0.5) / shifts.Length * Layers(name) % 1;
                joint[(int)(place * blocks)] += scale * shifts[block];
            }
        }

        return Autocorrelation.JackknifeVariance(joint);
    }

    private static int LeastCommonMultiple(int a, int b) =>
        a / (int)System.Numerics.BigInteger.GreatestCommonDivisor(a, b) * b;
}
