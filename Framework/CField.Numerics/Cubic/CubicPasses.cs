namespace CField.Numerics;

/// <summary>
/// The leaves of a row, in place at A: the last butterfly going in, the operation at each point, and the first
/// butterfly going out. Its factors are at B, and any V is at D. Each leaf also prefetches <paramref name="Ahead"/>
/// entries at C.
/// </summary>
internal sealed record LocalLeaf(
    Lanes Lanes,
    int Radix,
    int Pitch,
    int Ahead,
    LocalOperation Operation,
    bool HasPotential
) : CodeletSource(Lanes)
{
    // A turn is a long chain of steps that wait for each other, so several points take theirs side by side.
    private int PointsAtOnce =>
        Operation is LocalOperation.Turn or LocalOperation.TurnAndDamp ? Lanes.Registers / 4 : 1;

    protected override void Write(CodeletBuilder code)
    {
        var local = new LocalCode(code, Operation, HasPotential);
        var results = new ComplexTerm[Radix];
        var waiting = new List<Action>();
        Butterfly.Write(Radix, +1, j => code.LoadEntry(Address.A, j), Visit);
        code.Interleave(waiting);
        Butterfly.Write(Radix, -1, k => results[k], (j, value) => code.StoreEntry(Address.A, j, value));
        code.Advance(Address.A, Pitch * Lanes.EntryBytes);
        code.Advance(Address.C, Ahead * Lanes.EntryBytes);
        code.Advance(Address.D, Radix * Lanes.VectorBytes);

        void Visit(int point, ComplexTerm value)
        {
            waiting.Add(() => results[point] = local.Apply(value, point));
            if (waiting.Count == PointsAtOnce)
            {
                code.Interleave(waiting);
                waiting.Clear();
            }

            if (point < Ahead)
            {
                code.PrefetchEntry(Address.C, point);
            }
        }
    }
}

/// <summary>
/// The leaves of a strip's columns, at A, where lanes are columns, joined to bands of rows at B, where lanes are rows.
/// Sign +1 does the last butterfly and transposes to B; sign −1 is the adjoint. A leaf fills a whole number of bands,
/// <paramref name="BandPitch"/> entries apart. With <paramref name="Prefetch"/>, it asks for the same part of the next
/// strip.
/// </summary>
internal sealed record TransposingLeaf(Lanes Lanes, int Radix, int Sign, int Pitch, int BandPitch, bool Prefetch)
    : CodeletSource(Lanes)
{
    private int Bands => Radix / Lanes.Count;

    protected override void Write(CodeletBuilder code)
    {
        if (Sign > 0)
        {
            WriteInward(code);
        }
        else
        {
            WriteOutward(code);
        }

        code.Advance(Address.A, Pitch * Lanes.EntryBytes);
        code.Advance(Address.B, Bands * BandPitch * Lanes.EntryBytes);
    }

    private int Visit(CodeletBuilder code, int band, int column)
    {
        if (Prefetch)
        {
            code.PrefetchEntry(Address.B, band * BandPitch + column + Lanes.Count);
        }

        return band * BandPitch + column;
    }

    // Output k of the butterfly is lane k / Bands of band k % Bands. A band is stored as soon as all its lanes are
    // there.
    private void WriteInward(CodeletBuilder code)
    {
        var rows = new ComplexTerm[Radix];
        var ready = new int[Bands];
        Butterfly.Write(Radix, Sign, j => code.LoadEntry(Address.A, j), Collect);

        void Collect(int k, ComplexTerm value)
        {
            var band = k % Bands;
            rows[k] = value;
            ready[band]++;
            if (ready[band] == Lanes.Count)
            {
                var columns = Transposition.Write(code, lane => rows[lane * Bands + band]);
                foreach (var (column, entry) in columns.Index())
                {
                    code.StoreEntry(Address.B, Visit(code, band, column), entry);
                }
            }
        }
    }

    // A band is read when the butterfly first asks for one of its lanes.
    private void WriteOutward(CodeletBuilder code)
    {
        var rowsOfBand = new ComplexTerm[]?[Bands];
        Butterfly.Write(Radix, Sign, Row, (j, value) => code.StoreEntry(Address.A, j, value));

        ComplexTerm Row(int k)
        {
            var (lane, band) = Math.DivRem(k, Bands);
            ComplexTerm Column(int column) => code.LoadEntry(Address.B, Visit(code, band, column));
            var rows = rowsOfBand[band] ??= Transposition.Write(code, Column);
            return rows[lane];
        }
    }
}

/// <summary>
/// Copies real parts at B and imaginary parts at C to entries at A; or, going out, copies them back times the number at
/// D.
/// </summary>
internal sealed record SplitCopy(Lanes Lanes, bool Inward) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        if (Inward)
        {
            code.StoreEntry(Address.A, 0, new(code.LoadVector(Address.B, 0), code.LoadVector(Address.C, 0)));
        }
        else
        {
            var value = code.LoadNumber(Address.D, 0) * code.LoadEntry(Address.A, 0);
            code.StoreVector(Address.B, 0, value.Real);
            code.StoreVector(Address.C, 0, value.Imaginary);
        }

        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.VectorBytes);
        code.Advance(Address.C, Lanes.VectorBytes);
    }
}
