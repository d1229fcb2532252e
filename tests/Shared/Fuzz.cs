namespace CField.Tests;

/// <summary>
/// Feeds a parser seeded mutations of sound input. Each must end in a result or a refusal, within caps.
/// </summary>
internal static class Fuzz
{
    // Far above what any case needs, so that only a hang or a runaway reaches them.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>Runs a number of cases, and gives the share of them that was refused.</summary>
    /// <param name="seed">Fixes the cases.</param>
    /// <param name="cases">Their number.</param>
    /// <param name="mostMegabytes">The cap on all that one case allocates.</param>
    /// <param name="make">Makes an input.</param>
    /// <param name="parse">Parses it. It refuses by an <see cref="InputException"/>.</param>
    public static double Run<T>(int seed, int cases, int mostMegabytes, Func<Random, T> make, Action<T> parse)
    {
        var random = new Random(seed);
        var refused = 0;
        for (var i = 0; i < cases; i++)
        {
            var input = make(random);
            var name = $"Case {i} of seed {seed}, {(input is byte[] bytes ? Convert.ToBase64String(bytes) : input)},";
            var attempt = Task.Run(() => Attempt(input, parse));
            if (!attempt.Wait(Patience))
            {
                Assert.Fail($"{name} does not end.");
            }

            var (error, megabytes) = attempt.Result;
            if (error is not (null or InputException { Message.Length: > 10 }) || megabytes > mostMegabytes)
            {
                Assert.Fail($"{name} allocates {megabytes} MB and gives {error?.ToString() ?? "a result"}");
            }

            refused += error is null ? 0 : 1;
        }

        return (double)refused / cases;
    }

    /// <summary>Changes, cuts, repeats or inserts in up to three places.</summary>
    public static T[] Mutate<T>(Random random, T[] sound, Func<Random, T[]> piece)
    {
        List<T> items = [.. sound];
        for (var changes = random.Next(1, 4); changes > 0; changes--)
        {
            var at = random.Next(items.Count + 1);
            var length = Math.Min(random.Next(1, 12), items.Count - at);
            var (choice, added) = (random.Next(20), piece(random));
            if (choice < 12)
            {
                items.RemoveRange(at, Math.Min(added.Length, items.Count - at));
                items.InsertRange(at, added);
            }
            else if (choice < 15)
            {
                items.InsertRange(at, added);
            }
            else if (choice < 17)
            {
                items.RemoveRange(at, length);
            }
            else if (choice < 19)
            {
                var run = items.GetRange(at, length);
                items.InsertRange(at, Enumerable.Repeat(run, 1 << random.Next(11)).SelectMany(copy => copy));
            }
            else
            {
                items.RemoveRange(at, items.Count - at);
            }
        }

        return [.. items];
    }

    /// <summary>Mutates one of some texts with words that mean something to its parser.</summary>
    public static string Text(Random random, string[] sound, string[] words) =>
        new(Mutate(random, Pick(random, sound).ToCharArray(), _ => Pick(random, words).ToCharArray()));

    public static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    private static (Exception Error, long Megabytes) Attempt<T>(T input, Action<T> parse)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        Exception failure = null;
        try
        {
            parse(input);
        }
        catch (Exception error)
        {
            failure = error;
        }

        return (failure, (GC.GetAllocatedBytesForCurrentThread() - before) >> 20);
    }
}
