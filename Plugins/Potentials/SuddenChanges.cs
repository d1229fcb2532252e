using System.Text.RegularExpressions;

namespace CField.Potentials;

/// <summary>
/// Finds the pulses and jumps of a formula in t. Time is cut into cells of one step, and V is sampled finely in each,
/// at a few places. A cell whose mean Simpson's rule misses is cut into smaller ones, whose edges are the corners.
/// </summary>
internal sealed partial class SuddenChanges(Formula formula)
{
    private const int SamplesPerCell = 64;
    private const int CellsPerBlock = 32;
    private const int Parts = 8;
    private const int MostCuts = 5;
    private const int MostBlocksKept = 256;

    // A miss counts if it passes this share of V and of its change in the cell, and this many nK.
    private const double NotableShare = 1e-3;
    private const double NotableMiss = 1e-6;

    // In µm, for x and for y.
    private static readonly double[] Places = [-9.7, -3.1, 0.37, 4.3, 13.9];

    // A grid is quick along its x, so time takes that name.
    private readonly Formula alongTime = Formula.Parse(
        XOrT().Replace(formula.Text, name => name.Value == "x" ? "t" : "x"),
        formula.Variables,
        "value"
    );
    private readonly Dictionary<(double Block, double Step), List<double>> known = [];

    /// <summary>The corners, in ms. They do not depend on what was asked before.</summary>
    public IEnumerable<double> Between(double start, double finish, double step)
    {
        var length = CellsPerBlock * step;
        for (var block = Math.Max(0, Math.Ceiling(start / length) - 1); block * length <= finish; block++)
        {
            if (known.Count == MostBlocksKept)
            {
                known.Clear();
            }

            if (!known.TryGetValue((block, step), out var corners))
            {
                known[(block, step)] = corners = [.. CornersIn(block * length, step, CellsPerBlock, MostCuts)];
            }

            foreach (var corner in corners.Where(time => time >= start && time <= finish))
            {
                yield return corner;
            }
        }
    }

    [GeneratedRegex(@"\b[xt]\b")]
    private static partial Regex XOrT();

    private static bool IsSudden(ReadOnlySpan<double> values, bool isPart)
    {
        // Simpson's rule on all the samples, and on only three. A split step sees a part of a cell at one time alone.
        var (sum, least, greatest) = (values[0] - values[^1], values[0], values[0]);
        for (var i = 1; i < values.Length; i += 2)
        {
            sum += 4 * values[i] + 2 * values[i + 1];
            (least, greatest) = (double.MinNative(least, values[i]), double.MaxNative(greatest, values[i]));
        }

        var coarse = isPart
            ? values[SamplesPerCell / 2]
            : (values[0] + 4 * values[SamplesPerCell / 2] + values[^1]) / 6;
        var miss = Math.Abs(sum / (3 * SamplesPerCell) - coarse);
        return miss > NotableMiss && miss > NotableShare * (Math.Max(greatest, 0) - Math.Min(least, 0));
    }

    private IEnumerable<double> CornersIn(double start, double length, int cells, int cutsLeft)
    {
        foreach (var cell in cutsLeft > 0 ? SuddenCells(start, length, cells) : [])
        {
            var (first, part) = (start + cell * length, length / Parts);
            var edges = Enumerable.Range(0, Parts + 1).Select(edge => first + edge * part);
            foreach (var corner in edges.Concat(CornersIn(first, part, Parts, cutsLeft - 1)))
            {
                yield return corner;
            }
        }
    }

    private SortedSet<int> SuddenCells(double start, double length, int cells)
    {
        // The samples lie a little late, so that a jump at t = 0 is none.
        var count = cells * SamplesPerCell + 1;
        double[] times = [.. Enumerable.Range(0, count).Select(i => start + (i + 1e-6) * length / SamplesPerCell)];
        var grid = alongTime.OnGrid(times, Places);
        var values = new double[Places.Length * count];
        SortedSet<int> sudden = [];
        foreach (var x in Places)
        {
            grid.Evaluate(x, values);
            for (var row = 0; row < Places.Length; row++)
            {
                for (var cell = 0; cell < cells; cell++)
                {
                    if (
                        IsSudden(
                            values.AsSpan(row * count + cell * SamplesPerCell, SamplesPerCell + 1),
                            isPart: cells == Parts
                        )
                    )
                    {
                        sudden.Add(cell);
                    }
                }
            }
        }

        return sudden;
    }
}
