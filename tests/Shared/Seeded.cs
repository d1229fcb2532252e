using CsCheck;

namespace CField;

/// <summary>CsCheck's own seed fixes only the first case, so this draws every case from one fixed stream.</summary>
internal static class Seeded
{
    public static void Holds<T>(this Gen<T> generator, int cases, Func<T, bool> property)
    {
        var stream = new PCG(1, 2010);
        for (var i = 0; i < cases; i++)
        {
            var value = generator.Generate(stream, null, out _);
            if (!property(value))
            {
                Assert.Fail($"Case {i} fails: {Check.Print(value)}");
            }
        }
    }
}
