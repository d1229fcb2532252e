using System.Collections.Concurrent;

namespace CField.Numerics;

/// <summary>
/// Runs a block of straight-line vector code <paramref name="count"/> times, at least once, stepping four addresses
/// along.
/// </summary>
internal delegate void Codelet(int count, nint a, nint b, nint c = 0, nint d = 0);

/// <summary>
/// One of a codelet's four addresses, whose value is its place among the arguments, or memory of the codelet's own.
/// </summary>
internal enum Address : byte
{
    A = 2,
    B,
    C,
    D,
    Constants,
    Spills,
}

/// <summary>
/// Describes a codelet. Equal descriptions share one compiled method.
/// Codelets are emitted at run time because a butterfly of radix 16 is past what the JIT inlines and keeps in
/// registers, and so that one description serves every radix, stride, precision and vector width.
/// </summary>
internal abstract record CodeletSource(Lanes Lanes)
{
    private static readonly ConcurrentDictionary<CodeletSource, Codelet> Compiled = new();

    public Codelet Compile() => Compiled.GetOrAdd(this, static source =>
        {
            var code = new CodeletBuilder(source.Lanes);
            source.Write(code);
            return CodeletEmitter.Emit(source.GetType().Name, code);
        });

    protected abstract void Write(CodeletBuilder code);
}
