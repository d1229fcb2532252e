namespace CField.Numerics;

/// <summary>
/// One pass of a transform. With sign +1 it decimates in frequency: from entries at A, <paramref name="Stride"/> apart,
/// through a butterfly and the twiddles at C, to entries at B, <paramref name="Pitch"/> apart. With sign −1 it is the
/// adjoint, from B to A. Only the first <paramref name="Kept"/> entries at A exist; the others are zero, or are not
/// wanted. If <paramref name="Staggered"/>, the odd outputs are also multiplied by the entry at D.
/// </summary>
internal sealed record TwiddlePass(
    Lanes Lanes,
    int Radix,
    int Sign,
    int Kept,
    int Stride,
    int Pitch,
    bool Staggered = false
) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var stagger = Staggered ? code.LoadEntry(Address.D, 0) : default;
        if (Sign > 0)
        {
            Butterfly.Write(
                Radix,
                Sign,
                q => q < Kept ? code.LoadEntry(Address.A, q * Stride) : default,
                (r, value) => code.StoreEntry(Address.B, r * Pitch, r == 0 ? value : value * Twiddle(r))
            );
        }
        else
        {
            Butterfly.Write(
                Radix,
                Sign,
                r =>
                    r == 0 ? code.LoadEntry(Address.B, 0) : code.LoadEntry(Address.B, r * Pitch) * Twiddle(r).Conjugate,
                (q, value) =>
                {
                    if (q < Kept)
                    {
                        code.StoreEntry(Address.A, q * Stride, value);
                    }
                }
            );
        }

        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
        code.Advance(Address.C, 2 * Radix * Lanes.ElementBytes);

        ComplexTerm Twiddle(int r) =>
            Staggered && r % 2 == 1 ? code.LoadComplex(Address.C, r) * stagger : code.LoadComplex(Address.C, r);
    }
}

/// <summary>
/// The innermost butterflies, in place on neighbouring entries at A. Leaves start <paramref name="Pitch"/> entries
/// apart.
/// </summary>
internal sealed record LeafPass(Lanes Lanes, int Radix, int Sign, int Pitch) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        Butterfly.Write(
            Radix,
            Sign,
            j => code.LoadEntry(Address.A, j),
            (k, value) => code.StoreEntry(Address.A, k, value)
        );
        code.Advance(Address.A, Pitch * Lanes.EntryBytes);
    }
}

/// <summary>
/// A <see cref="TwiddlePass"/> going out and then going in, in place at B. Between the two, each entry is multiplied by
/// the entry at D and by its own complex number at A, where those lie <see cref="NumbersPerEntry"/> numbers apart.
/// </summary>
internal sealed record TurningPass(Lanes Lanes, int Radix, int Stride, int Pitch) : CodeletSource(Lanes)
{
    public const int NumbersPerEntry = 3;

    protected override void Write(CodeletBuilder code)
    {
        var ofLanes = code.LoadEntry(Address.D, 0);
        var turned = new ComplexTerm[Radix];
        Butterfly.Write(Radix, -1, Load, (q, value) => turned[q] = value * (ofLanes * Factor(q)));
        Butterfly.Write(Radix, +1, q => turned[q], Store);
        code.Advance(Address.A, NumbersPerEntry * Lanes.ElementBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
        code.Advance(Address.C, 2 * Radix * Lanes.ElementBytes);

        ComplexTerm Factor(int q) =>
            new(
                code.LoadNumber(Address.A, NumbersPerEntry * q * Stride),
                code.LoadNumber(Address.A, NumbersPerEntry * q * Stride + 1)
            );

        ComplexTerm Load(int r) =>
            r == 0
                ? code.LoadEntry(Address.B, 0)
                : code.LoadEntry(Address.B, r * Pitch) * code.LoadComplex(Address.C, r).Conjugate;

        void Store(int r, ComplexTerm value) =>
            code.StoreEntry(Address.B, r * Pitch, r == 0 ? value : value * code.LoadComplex(Address.C, r));
    }
}
