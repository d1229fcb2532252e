namespace CField.Numerics;

/// <summary>A <see cref="LocalOperation"/> on the entries at A, with its factors at B and any V at D.</summary>
internal sealed record LocalSweep(Lanes Lanes, int PointsAtOnce, LocalOperation Operation, bool HasPotential)
    : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var local = new LocalCode(code, Operation, HasPotential);
        void Visit(int point) =>
            code.StoreEntry(Address.A, point, local.Apply(code.LoadEntry(Address.A, point), point));

        code.Interleave([.. Enumerable.Range(0, PointsAtOnce).Select(point => (Action)(() => Visit(point)))]);
        code.Advance(Address.A, PointsAtOnce * Lanes.EntryBytes);
        code.Advance(Address.D, PointsAtOnce * Lanes.VectorBytes);
    }
}

/// <summary>A = B·C, for entries at A and B, and real vectors at C.</summary>
internal sealed record ScaledEntries(Lanes Lanes) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        code.StoreEntry(Address.A, 0, code.LoadVector(Address.C, 0) * code.LoadEntry(Address.B, 0));
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
        code.Advance(Address.C, Lanes.VectorBytes);
    }
}

/// <summary>A = A + B·c, for entries at A and B, and one number at C.</summary>
internal sealed record AddedEntries(Lanes Lanes) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var added = code.LoadNumber(Address.C, 0) * code.LoadEntry(Address.B, 0);
        code.StoreEntry(Address.A, 0, code.LoadEntry(Address.A, 0) + added);
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
    }
}

/// <summary>
/// A = A·C + B·D, for entries at A and C. Any noise is at B, laid out as for <see cref="KineticPass"/>, with its real
/// sizes at D.
/// </summary>
internal sealed record TurnedEntries(Lanes Lanes, (int RowLength, int PartLength)? Noise) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var turned = code.LoadEntry(Address.A, 0) * code.LoadEntry(Address.C, 0);
        if (Noise is var (rowLength, partLength))
        {
            var noise = new ComplexTerm(
                code.LoadVector(Address.B, 0),
                code.LoadVector(Address.B, partLength / Lanes.Count)
            );
            turned += code.LoadVector(Address.D, 0) * noise;
            code.Advance(Address.B, rowLength * Lanes.ElementBytes);
            code.Advance(Address.D, Lanes.VectorBytes);
        }

        code.StoreEntry(Address.A, 0, turned);
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.C, Lanes.EntryBytes);
    }
}

/// <summary>A = |B|², and if twisted, times each column's complex number at C and the rows' entry at D.</summary>
internal sealed record DensityEntries(Lanes Lanes, bool Twisted) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var u = code.LoadEntry(Address.B, 0);
        var density = Term.MultiplyAdd(u.Real, u.Real, u.Imaginary * u.Imaginary);
        code.StoreEntry(Address.A, 0, Twisted ? density * Twist(code) : new(density, default));
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
        code.Advance(Address.C, 2 * Lanes.ElementBytes);
    }

    public static ComplexTerm Twist(CodeletBuilder code) =>
        code.LoadEntry(Address.D, 0) * code.LoadComplex(Address.C, 0);
}

/// <summary>A = A + Re B, for real vectors at A, after any twist of <see cref="DensityEntries"/> is undone.</summary>
internal sealed record AddedRealParts(Lanes Lanes, bool Twisted) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var entry = code.LoadEntry(Address.B, 0);
        var twist = Twisted ? DensityEntries.Twist(code) : default;
        var real = Twisted ? Term.MultiplyAdd(entry.Real, twist.Real, entry.Imaginary * twist.Imaginary) : entry.Real;
        code.StoreVector(Address.A, 0, code.LoadVector(Address.A, 0) + real);
        code.Advance(Address.A, Lanes.VectorBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
        code.Advance(Address.C, 2 * Lanes.ElementBytes);
    }
}
