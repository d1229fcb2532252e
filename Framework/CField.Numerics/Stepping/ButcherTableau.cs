namespace CField.Numerics;

/// <summary>
/// An explicit Runge–Kutta scheme with an embedded estimate of its error.
/// Keep one instance for each scheme: compiled code is shared through it.
/// </summary>
/// <param name="Stages">For each stage after the first, the weights a_ij of the slopes before it.</param>
/// <param name="Weights">The weights b_j of the result.</param>
/// <param name="Error">The weights of the result minus those of an embedded one of lower order.</param>
public sealed record ButcherTableau(double[][] Stages, double[] Weights, double[] Error)
{
    /// <summary>The fraction of the step at which a stage is taken; 1 for the end.</summary>
    internal double Node(int stage) =>
        stage == 0 ? 0
        : stage == Weights.Length ? 1
        : Stages[stage - 1].Sum();

    /// <summary>
    /// The vector in which each slope but the last is kept, from 1 up. A slope takes over the vector of one that is no
    /// longer needed.
    /// </summary>
    internal int[] Storage()
    {
        var neededUntil = new List<int>();
        var storage = new int[Weights.Length - 1];
        for (var slope = 0; slope < storage.Length; slope++)
        {
            var free = neededUntil.FindIndex(stage => stage <= slope);
            if (free < 0)
            {
                free = neededUntil.Count;
                neededUntil.Add(0);
            }

            var inResult = Weights[slope] != 0 || Error[slope] != 0;
            neededUntil[free] = inResult
                ? Weights.Length
                : Array.FindLastIndex(Stages, row => slope < row.Length && row[slope] != 0);
            storage[slope] = free + 1;
        }

        return storage;
    }
}
