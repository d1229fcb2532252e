namespace CField.Numerics;

/// <summary>
/// Starts a step from the vector at B with index <paramref name="From"/>: makes it vector 0, and copies it to the line
/// at A. Vectors are <paramref name="Pitch"/> entries apart.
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
/// All the arithmetic between one nonlinear term, in the line at A, and the next. It turns the term into a slope k_i in
/// the interaction picture, forms c + Σ a_j·k_j from the vectors at B, and turns that back. C and D hold the two turns,
/// as <see cref="StagePhases{T}"/> lays them out.
/// The last stage leaves the result in vector 1, and adds the squares of the error's two parts to the third entry at D.
/// With <paramref name="ChangeOnly"/> it leaves there just Σ b_j·k_j, not yet turned back.
/// </summary>
internal sealed record StagePass(Lanes Lanes, ButcherTableau Tableau, int Stage, int Pitch, bool ChangeOnly)
    : CodeletSource(Lanes)
{
    private const int TurnIn = 0;
    private const int TurnOut = 1;
    private const int ErrorSums = 2;

    protected override void Write(CodeletBuilder code)
    {
        var storage = Tableau.Storage();
        var slopes = new ComplexTerm?[Stage + 1];
        var newest = code.LoadEntry(Address.A, 0) * Turn(TurnIn);
        slopes[Stage] = newest;
        if (Stage < storage.Length)
        {
            var sum = Combine(code.LoadEntry(Address.B, 0), Tableau.Stages[Stage]);
            code.StoreEntry(Address.B, storage[Stage] * Pitch, newest);
            code.StoreEntry(Address.A, 0, sum * Turn(TurnOut));
        }
        else
        {
            var sum = Combine(ChangeOnly ? default : code.LoadEntry(Address.B, 0), Tableau.Weights);
            var error = Combine(default, Tableau.Error);
            var squares = code.LoadEntry(Address.D, ErrorSums);
            squares = new(
                error.Real * error.Real + squares.Real,
                error.Imaginary * error.Imaginary + squares.Imaginary
            );
            code.StoreEntry(Address.D, ErrorSums, squares);
            code.StoreEntry(Address.B, Pitch, ChangeOnly ? sum : sum * Turn(TurnOut));
        }

        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.B, Lanes.EntryBytes);
        code.Advance(Address.C, 4 * Lanes.ElementBytes);

        ComplexTerm Turn(int index) => code.LoadEntry(Address.D, index) * code.LoadComplex(Address.C, index);

        ComplexTerm Combine(ComplexTerm sum, double[] weights)
        {
            foreach (var (index, weight) in Rounded(weights).Index().Where(entry => entry.Item != 0))
            {
                var slope = slopes[index] ??= code.LoadEntry(Address.B, storage[index] * Pitch);
                var factor = code.Number(weight);
                sum = new(
                    Term.MultiplyAdd(factor, slope.Real, sum.Real),
                    Term.MultiplyAdd(factor, slope.Imaginary, sum.Imaginary)
                );
            }

            return sum;
        }
    }

    // The weights are large and nearly cancel. Rounded one by one to single precision they would have the wrong sum,
    // and make the same error in every step. So each hands its rounding error on to the next smaller one.
    private double[] Rounded(double[] weights)
    {
        if (Lanes.Element == typeof(double))
        {
            return weights;
        }

        var rounded = new double[weights.Length];
        double carried = 0;
        foreach (
            var (index, weight) in weights
                .Index()
                .Where(entry => entry.Item != 0)
                .OrderByDescending(entry => Math.Abs(entry.Item))
        )
        {
            rounded[index] = (float)(weight + carried);
            carried += weight - rounded[index];
        }

        return rounded;
    }
}
