using System.Collections.Concurrent;

namespace CField.Numerics;

/// <summary>
/// Splits a length into the radices of its passes, by a model of their cost in vector instructions a point.
/// The model's constants come from timings, but nothing is timed at run time, so a plan and its round-off are always the same.
/// </summary>
/// <param name="Factors">Two or more radices, from the opening pass to the leaves.</param>
/// <param name="Cost">The model's cost for one point.</param>
internal sealed record Radices(int[] Factors, double Cost)
{
    private const int Largest = 16;
    private const double LoadsAndStores = 3, Twiddle = 4, Spill = 3, PrunedSaving = 2, Loop = 6;

    private static readonly double[] LeafCosts = [0, .. Enumerable.Range(1, Largest).Select(LeafCost)];
    private static readonly ConcurrentDictionary<(int, int), Radices?> Plans = new();

    public int Length => Factors.Aggregate(1, (product, factor) => product * factor);

    /// <summary>The best split whose last radix is a multiple of <paramref name="leafUnit"/>; null if a prime factor is too large.</summary>
    public static Radices? Of(int length, int leafUnit = 1) => Plans.GetOrAdd((length, leafUnit), _ =>
        Divisors(length).Select(opening => Prepend(opening, Tail(length / opening, leafUnit), PrunedSaving)).MinBy(plan => plan?.Cost));

    /// <summary>The best split of any length from <paramref name="least"/> up, when each point costs <paramref name="extra"/> more.</summary>
    public static Radices AtLeast(int least, int leafUnit = 1, double extra = 0) =>
        Enumerable.Range(least, least / 4 + Largest).Select(length => Of(length, leafUnit)).MinBy(plan => plan?.Length * (plan?.Cost + extra))!;

    private static Radices? Tail(int length, int leafUnit)
    {
        var leaf = length <= Largest && length % leafUnit == 0 ? new Radices([length], LeafCosts[length]) : null;
        return leaf ?? (length > Largest ? Plans.GetOrAdd((-length, leafUnit), _ =>
            Divisors(length).Skip(1).Select(radix => Prepend(radix, Tail(length / radix, leafUnit), 0)).MinBy(plan => plan?.Cost)) : null);
    }

    private static Radices? Prepend(int radix, Radices? tail, double saving) =>
        tail is null ? null : new([radix, .. tail.Factors], tail.Cost + LeafCosts[radix] + (Twiddle - saving) * (radix - 1) / radix);

    private static IEnumerable<int> Divisors(int length) => Enumerable.Range(1, Largest).Where(radix => length % radix == 0);

    private static double LeafCost(int radix) =>
        LoadsAndStores + (Butterfly.Instructions(radix) + Loop + Spill * Math.Max(2 * radix + 6 - Lanes.Registers, 0)) / radix;
}
