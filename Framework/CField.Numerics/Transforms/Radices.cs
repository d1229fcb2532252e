using System.Collections.Concurrent;

namespace CField.Numerics;

/// <summary>
/// Splits a length into the radices of its passes, by a table of their measured costs.
/// Nothing is timed at run time, so on one machine a plan and its round-off are always the same.
/// </summary>
/// <param name="Factors">Two or more radices, from the opening pass to the leaves.</param>
/// <param name="Cost">The cycles for one entry, in and out.</param>
internal sealed record Radices(int[] Factors, double Cost)
{
    // Cycles an entry, in and out, on Zen 5 with AVX-512. Twiddles and pruning add to and take from a leaf's cost; few
    // registers add to it.
    private const double Twiddles = 1.6;
    private const double Pruning = 0.9;
    private const double CacheTraffic = 1;
    private const double Spills = 4;
    private static readonly Dictionary<int, double> LeafCosts = new (int, double)[]
    {
        (1, 4),
        (2, 4),
        (3, 4.9),
        (4, 4.6),
        (5, 7.3),
        (6, 6.2),
        (7, 9.3),
        (8, 6.5),
        (9, 10.1),
        (10, 8.7),
        (11, 13.2),
        (12, 7.3),
        (13, 15.6),
        (14, 10.6),
        (15, 10.1),
        (16, 8.5),
        (18, 10.7),
        (20, 10.3),
        (24, 9.6),
    }.ToDictionary();

    private static readonly ConcurrentDictionary<(int, int), Radices?> Tails = new();

    public int Length { get; } = Factors.Aggregate(1, (product, factor) => product * factor);

    /// <summary>
    /// The best split whose first and last radices are multiples of the given units; null if there is none.
    /// </summary>
    public static Radices? Of(int length, int leafUnit = 1, int openingUnit = 1) =>
        Divisors(length)
            .Where(radix => radix % openingUnit == 0)
            .Select(radix => Prepend(radix, Tail(length / radix, leafUnit), Twiddles - Pruning))
            .MinBy(plan => plan?.Cost);

    /// <summary>The best split of each length from <paramref name="least"/> to somewhat above it.</summary>
    public static IEnumerable<Radices> From(int least, int leafUnit = 1, int openingUnit = 1) =>
        Enumerable
            .Range(least, Math.Min(least / 3, 200 + least / 50) + leafUnit * openingUnit)
            .Select(length => Of(length, leafUnit, openingUnit))
            .OfType<Radices>();

    /// <summary>The cheapest transform of this length or more.</summary>
    public static Radices AtLeast(int least) => From(least).MinBy(plan => plan.Length * plan.Cost)!;

    private static Radices? Tail(int length, int leafUnit) =>
        length % leafUnit != 0
            ? null
            : Tails.GetOrAdd((length, leafUnit), _ =>
                LeafCosts.ContainsKey(length)
                    ? new([length], PassCost(length))
                    : Divisors(length)
                        .Where(radix => radix > 1)
                        .Select(radix => Prepend(radix, Tail(length / radix, leafUnit), Twiddles))
                        .MinBy(plan => plan?.Cost)
            );

    private static Radices? Prepend(int radix, Radices? tail, double extra) =>
        tail is null ? null : new([radix, .. tail.Factors], tail.Cost + PassCost(radix) + extra);

    private static IEnumerable<int> Divisors(int length) => LeafCosts.Keys.Where(radix => length % radix == 0);

    private static double PassCost(int radix) =>
        LeafCosts[radix] + CacheTraffic + (Lanes.Registers < 32 ? Spills * Math.Max(1 - 6.0 / radix, 0) : 0);
}
