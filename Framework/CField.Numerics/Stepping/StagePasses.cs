namespace CField.Numerics;

/// <summary>
/// Starts a step from the vector at B with index <paramref name="From"/>: makes it vector 0, and copies it to the line at A.
/// Vectors are <paramref name="Pitch"/> entries apart.
/// </summary>
internal sealed record StartPass(Lanes Lanes, int From, int Pitch) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var field = code.LoadEntry(Address.B, From * Pitch);
        code.StoreEntry(Address.B, 0, field);
        code.StoreEntry(Address.A, 0, field);
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
    }
}

/// <summary>
/// All the arithmetic between one cubic term, in the line at A, and the next. It turns the term into a slope in the interaction picture,
/// combines the slopes at B, and turns the sum back. C and D hold the two turns, as <see cref="StagePhases{T}"/> lays them out.
/// The last stage leaves the result in vector 1, and adds the squares of the error's two parts to the third entry at D.
/// With <paramref name="ChangeOnly"/> it leaves there just the change of the field, not yet turned back.
/// </summary>
internal sealed record StagePass(Lanes Lanes, ButcherTableau Tableau, int Stage, int Pitch, bool ChangeOnly) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var storage = Tableau.Storage();
        var slopes = new ComplexTerm?[Stage + 1];
        var newest = code.LoadEntry(Address.A, 0) * Turn(0);
        slopes[Stage] = newest;
        if (Stage < storage.Length)
        {
            var sum = Combine(code.LoadEntry(Address.B, 0), Tableau.Stages[Stage]);
            code.StoreEntry(Address.B, storage[Stage] * Pitch, newest);
            code.StoreEntry(Address.A, 0, sum * Turn(1));
        }
        else
        {
            var sum = Combine(ChangeOnly ? default : code.LoadEntry(Address.B, 0), Tableau.Weights);
            ComplexTerm error = Combine(default, Tableau.Error),
                squares = code.LoadEntry(Address.D, 2);
            code.StoreEntry(
                Address.D,
                2,
                new(error.Real * error.Real + squares.Real, error.Imaginary * error.Imaginary + squares.Imaginary)
            );
            code.StoreEntry(Address.B, Pitch, ChangeOnly ? sum : sum * Turn(1));
        }

        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
        code.Advance(Address.C, 4 * Lanes.ElementBytes);

        ComplexTerm Turn(int index) => code.LoadEntry(Address.D, index) * code.LoadComplex(Address.C, index);

        ComplexTerm Combine(ComplexTerm start, double[] weights) =>
            weights
                .Index()
                .Where(weight => weight.Item != 0)
                .Aggregate(start, (sum, weight) =>
                    sum
                    + weight.Item * (slopes[weight.Index] ??= code.LoadEntry(Address.B, storage[weight.Index] * Pitch))
                );
    }
}
