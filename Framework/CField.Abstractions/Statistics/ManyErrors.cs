namespace CField;

/// <summary>
/// Carries errors through a function of a long table, in which every row has errors of its own. Repeating the function
/// for each of them would cost the square of the rows.
/// </summary>
internal static class ManyErrors
{
    private const int MostRepeated = 128;
    private const int Groups = 64;
    private const int Draws = 64;

    public static bool AreIn(IReadOnlyList<Estimate> inputs) =>
        inputs.SelectMany(input => input.Shifts.Keys).Distinct().Skip(MostRepeated).Any();

    /// <summary>To first order: output j shifts by Σ slopes[j][i] times the shift of input i.</summary>
    public static Estimate[] BySlopes(IReadOnlyList<Estimate> inputs, double[] values, double[][] slopes)
    {
        var effective = inputs.Min(input => input.EffectiveSamples);
        Estimate Output(double value, double[] slope)
        {
            Dictionary<string, double[]> shifts = [];
            for (var i = 0; i < inputs.Count; i++)
            {
                foreach (var (source, moves) in inputs[i].Shifts)
                {
                    var sums = shifts.GetValueOrDefault(source) ?? (shifts[source] = new double[moves.Length]);
                    for (var block = 0; block < moves.Length; block++)
                    {
                        sums[block] += slope[i] * moves[block];
                    }
                }
            }

            return new(value, shifts, effective);
        }

        return [.. values.Zip(slopes, Output)];
    }

    /// <summary>
    /// Where the slopes are not known. Neighbouring rows move together, which gives their mean effect. Then all move at
    /// once, by random signs, and what those means fail to predict is the rest of the error.
    /// </summary>
    public static Estimate[] ByGroups(IReadOnlyList<Estimate> inputs, Func<double[], double[]> function)
    {
        var errors = (
            from input in inputs.Index()
            from set in input.Item.Shifts
            where IsGiven(set)
            group (input.Index, Size: (set.Value[0] - set.Value[1]) / 2) by set.Key
        ).ToArray();
        if (errors.Length <= MostRepeated)
        {
            return Estimate.DeriveMany(inputs, function);
        }

        // Errors from samples keep their replicas.
        var outputs = Estimate.DeriveMany([.. inputs.Select(WithoutGiven)], function);
        double[] Moved(Func<int, double> amountOf)
        {
            double[] replica = [.. inputs.Select(input => input.Value)];
            for (var k = 0; k < errors.Length; k++)
            {
                var amount = amountOf(k);
                foreach (var (index, size) in amount == 0 ? [] : errors[k].AsEnumerable())
                {
                    replica[index] += amount * size;
                }
            }

            return function(replica);
        }

        // m errors that each move by 1/√m move an output by √m times their mean effect.
        var groupOf = Enumerable.Range(0, errors.Length).Select(k => (int)((long)k * Groups / errors.Length)).ToArray();
        double[] MeanEffect(KeyValuePair<int, int> group)
        {
            var share = 1 / Math.Sqrt(group.Value);
            var up = Moved(k => groupOf[k] == group.Key ? share : 0);
            var down = Moved(k => groupOf[k] == group.Key ? -share : 0);
            return [.. up.Zip(down, (high, low) => (high - low) / 2 * share)];
        }

        double[][] effects = [.. groupOf.CountBy(group => group).Select(MeanEffect)];
        var random = new Random(1);
        double[] Unpredicted(int draw)
        {
            var signs = Array.ConvertAll(groupOf, _ => 2.0 * random.Next(2) - 1);
            double Predicted(int j) =>
                outputs[j].Value + signs.Select((sign, k) => sign * effects[groupOf[k]][j]).Sum();
            return [.. Moved(k => signs[k]).Select((value, j) => (value - Predicted(j)) / Math.Sqrt(Draws - 1))];
        }

        double[][] rests = [.. Enumerable.Range(0, Draws).Select(Unpredicted)];
        Estimate WithGiven(Estimate output, int j)
        {
            Dictionary<string, double[]> shifts = new(output.Shifts)
            {
                [$"{errors[0].Key}+{errors.Length}"] = Array.ConvertAll(rests, rest => rest[j]),
            };
            for (var k = 0; k < errors.Length; k++)
            {
                shifts[errors[k].Key] = [effects[groupOf[k]][j], -effects[groupOf[k]][j]];
            }

            return output.HasValue ? new(output.Value, shifts, output.EffectiveSamples) : output;
        }

        return [.. outputs.Select(WithGiven)];
    }

    private static bool IsGiven(KeyValuePair<string, double[]> set) =>
        set.Value.Length == 2 && SampleOrigins.IsIndependent(set.Key);

    private static Estimate WithoutGiven(Estimate input) =>
        new(input.Value, input.Shifts.Where(set => !IsGiven(set)).ToDictionary(), input.EffectiveSamples);
}
