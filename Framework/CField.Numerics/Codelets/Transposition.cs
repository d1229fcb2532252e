namespace CField.Numerics;

/// <summary>
/// Writes the transposition of a square of numbers that is held in as many vectors as there are lanes.
/// </summary>
internal static class Transposition
{
    public static ComplexTerm[] Write(CodeletBuilder code, Func<int, ComplexTerm> row)
    {
        var rows = Enumerable.Range(0, code.Lanes.Count).Select(row).ToList();
        var real = Write(code, [.. rows.Select(value => value.Real)]);
        return
        [
            .. real.Zip(Write(code, [.. rows.Select(value => value.Imaginary)]), (re, im) => new ComplexTerm(re, im)),
        ];
    }

    // Perfect shuffles transpose the small squares inside 128-bit blocks; inverse shuffles then transpose the blocks
    // themselves.
    private static Term[] Write(CodeletBuilder code, Term[] rows)
    {
        var lanes = code.Lanes;
        int inner = lanes.PerBlock,
            outer = lanes.Count / inner;
        var squares = rows.Select(code.Evaluate)
            .Chunk(inner)
            .Select(square =>
                Repeat(square, (vectors, i) =>
                    code.Call(lanes.Zip(high: i % 2 == 1), [vectors[i / 2], vectors[i / 2 + inner / 2]]).Value
                )
            )
            .ToList();
        for (var column = 0; column < inner; column++)
        {
            var blocks = Repeat([.. squares.Select(square => square[column])], (vectors, i) =>
                code.Call(
                    lanes.UnzipBlocks(),
                    [vectors[2 * i % outer], vectors[2 * i % outer + 1]],
                    lanes.BlockSelector(odd: 2 * i >= outer)
                ).Value
            );
            for (var block = 0; block < outer; block++)
            {
                rows[block * inner + column] = new(code, blocks[block], 1);
            }
        }

        return rows;
    }

    private static Instruction[] Repeat(Instruction[] vectors, Func<Instruction[], int, Instruction> shuffle)
    {
        for (var done = 1; done < vectors.Length; done *= 2)
        {
            vectors = [.. vectors.Select((_, i) => shuffle(vectors, i))];
        }

        return vectors;
    }
}
