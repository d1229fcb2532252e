using MathNet.Numerics;
using static System.FormattableString;

namespace CField.Fitters;

/// <summary>χ_l and χ_t in the limit k → 0.</summary>
/// <param name="Longitudinal">χ_l(0).</param>
/// <param name="Transverse">χ_t(0).</param>
/// <param name="Model">The curves that lead there; null if there is no value.</param>
internal sealed record CurrentLimit(Estimate Longitudinal, Estimate Transverse, Table? Model = null)
{
    // One more than the parabola's coefficients.
    private const int FewestShells = 4;
    private const int ModelSteps = 50;

    /// <summary>The first input that has current correlations, and their table.</summary>
    public static (StepInput Input, Table Currents) Find(IReadOnlyList<StepInput> inputs)
    {
        // All inputs are read, since a workflow lists the fit of g¹ too, so that the estimator can be swapped.
        foreach (var input in inputs.ToList())
        {
            var table = input.FindTable(
                Quantities.WaveNumber.Name,
                Quantities.LongitudinalCurrent.Name,
                Quantities.TransverseCurrent.Name
            );
            if (table is { RowCount: > 0 })
            {
                return (input, table);
            }
        }

        throw new NotApplicableException("it needs the result of a 'currents' step in 'of'");
    }

    /// <summary>Fits parabolas in k to ln χ, with weight 1/k for each mode, as in appendix D of the paper.</summary>
    public static CurrentLimit Extrapolate(Table currents, double maxWaveNumber)
    {
        var all = currents.Find(Quantities.WaveNumber)!.Values();
        int[] rows =
        [
            .. Enumerable.Range(0, all.Length).Where(row => all[row] > 0 && all[row] <= maxWaveNumber * (1 + 1e-9)),
        ];
        if (rows.Length < FewestShells)
        {
            return None(
                Invariant($"the fit needs {FewestShells} wave numbers up to {maxWaveNumber:G3} /um ")
                    + Invariant($"and has {rows.Length}; use a larger box or 'maxWaveNumber'")
            );
        }

        var sizes = currents.Find(Quantities.ModesInShell)?.Values();
        var solver = LeastSquares.Polynomial(
            2,
            rows.Select(row => all[row]),
            rows.Select(row => (sizes?[row] ?? 1) / all[row])
        );
        var k = Generate.LinearSpaced(ModelSteps + 1, 0, rows.Max(row => all[row]));

        double[] FittedCurve(double[] chi)
        {
            var parabola = solver.Apply(chi.Select(value => Math.Log(value)));
            return Array.ConvertAll(k, x => Math.Exp(Polynomial.Evaluate(x, parabola)));
        }

        Column Fitted(Label name)
        {
            var measured = currents.Find(name)!;
            Estimate[] inRange = [.. rows.Select(row => measured.Cells[row])];
            return new(measured.Label, Estimate.DeriveMany(inRange, FittedCurve));
        }

        Column along = Fitted(Quantities.LongitudinalCurrent);
        Column across = Fitted(Quantities.TransverseCurrent);
        if (!along.Cells[0].HasValue || !across.Cells[0].HasValue)
        {
            return None("the current correlations vanish at some wave number, so they have no logarithm");
        }

        var waveNumbers = Column.Exact(currents.Find(Quantities.WaveNumber)!.Label, k);
        return new(along.Cells[0], across.Cells[0], new("model", [waveNumbers, along, across]));
    }

    /// <summary>The values at the lowest wave number of the box, without a fit.</summary>
    public static CurrentLimit LowestShell(Table currents) =>
        new(
            currents.Find(Quantities.LongitudinalCurrent)!.Cells[0],
            currents.Find(Quantities.TransverseCurrent)!.Cells[0]
        );

    /// <summary>A result that holds the measured correlations and the fitted curves.</summary>
    public StepResult Show(Table currents)
    {
        Label[] shown = [Quantities.WaveNumber, Quantities.LongitudinalCurrent, Quantities.TransverseCurrent];
        var result = new StepResult();
        result.Tables.Add(new("currents", [.. shown.Select(label => currents.Find(label)!)]));
        if (Model is not null)
        {
            result.Tables.Add(Model);
        }

        return result;
    }

    private static CurrentLimit None(string reason) => new(Estimate.None(reason), Estimate.None(reason));
}
