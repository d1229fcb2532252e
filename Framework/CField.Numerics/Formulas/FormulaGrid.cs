using System.Numerics;
using System.Runtime.InteropServices;
using CField.Numerics.Formulas;

namespace CField.Numerics;

/// <summary>
/// A formula in x, y and t on a fixed grid. Each part is computed only when a variable of its own changes: a part
/// without t once, and a part without y once for all rows. It is for one thread at a time, and allocates nothing.
/// The formula may also have a density n, which is given at every point.
/// </summary>
public sealed class FormulaGrid
{
    private readonly int columns;
    private readonly double[] xs;
    private readonly double[] ys;
    private readonly double[] point;
    private readonly int yIndex;
    private readonly int tIndex;
    private readonly Part root;
    private readonly double[] densityOfRow;

    internal FormulaGrid(
        Expression formula,
        IReadOnlyList<string> variables,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y
    )
    {
        if (variables.FirstOrDefault(name => name is not ("x" or "y" or "t" or "n") && formula.Uses(name)) is { } other)
        {
            throw new InvalidOperationException(
                $"A formula on a grid has only x, y, t and n, but this one has {other}."
            );
        }

        // Rows are padded to whole vectors, so that every point goes through the same arithmetic.
        var lanes = Vector<double>.Count;
        columns = x.Length;
        xs = new double[(columns + lanes - 1) / lanes * lanes];
        x.CopyTo(xs);
        ys = y.ToArray();
        densityOfRow = new double[xs.Length];

        // The last entry takes the value of a variable that the formula does not have.
        List<string> names = [.. variables];
        point = new double[names.Count + 1];
        yIndex = names.Contains("y") ? names.IndexOf("y") : names.Count;
        tIndex = names.Contains("t") ? names.IndexOf("t") : names.Count;
        root = new Part(this, formula, isReused: formula.Uses("t") || formula.Uses("n"));
    }

    /// <summary>Writes the value at every point, row after row. It is NaN or infinite where there is none.</summary>
    /// <param name="t">The time.</param>
    /// <param name="values">Receives rows × columns values.</param>
    public void Evaluate(double t, Span<double> values) => Evaluate(t, [], values);

    /// <summary>The same for a formula in n too.</summary>
    /// <param name="t">The time.</param>
    /// <param name="density">n at every point, row after row.</param>
    /// <param name="values">Receives rows × columns values.</param>
    public void Evaluate(double t, ReadOnlySpan<double> density, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, columns * ys.Length, nameof(values));
        for (var row = 0; row < ys.Length; row++)
        {
            if (root.UsesDensity)
            {
                density.Slice(row * columns, columns).CopyTo(densityOfRow);
            }

            root.Row(row, t).AsSpan(0, columns).CopyTo(values[(row * columns)..]);
        }
    }

    /// <summary>A part of the formula, with the row of values that it last computed.</summary>
    private sealed class Part
    {
        private readonly FormulaGrid grid;
        private readonly Expression expression;
        private readonly Part[] arguments;
        private readonly bool usesX;
        private readonly bool usesY;
        private readonly bool usesT;
        private readonly double[] values;
        private readonly double[]?[]? keptRows;
        private int lastRow = -1;
        private double lastTime;

        public Part(FormulaGrid grid, Expression expression, bool isReused)
        {
            this.grid = grid;
            this.expression = expression;
            UsesDensity = expression.Uses("n");
            (usesX, usesY, usesT) = (expression.Uses("x") || UsesDensity, expression.Uses("y"), expression.Uses("t"));
            var changes = usesT || UsesDensity;
            var given = UsesDensity ? grid.densityOfRow : grid.xs;
            values = expression is Variable && usesX ? given : new double[grid.xs.Length];
            keptRows = isReused && usesX && usesY && !changes ? new double[grid.ys.Length][] : null;
            arguments =
                expression is Call call && usesX
                    ? [.. call.Arguments.Select(argument => new Part(grid, argument, isReused: changes))]
                    : [];
        }

        public bool UsesDensity { get; }

        public double[] Row(int row, double t)
        {
            if (keptRows?[row] is { } kept)
            {
                return kept;
            }

            var isStale = lastRow < 0 || UsesDensity || (usesY && row != lastRow) || (usesT && t != lastTime);
            if (isStale)
            {
                Compute(row, t);
                (lastRow, lastTime) = (row, t);
            }

            keptRows?[row] = [.. values];
            return values;
        }

        private void Compute(int row, double t)
        {
            if (!usesX)
            {
                grid.point[grid.yIndex] = grid.ys[row];
                grid.point[grid.tIndex] = t;
                values.AsSpan().Fill(expression.Evaluate(grid.point.AsSpan(..^1)));
            }
            else if (expression is Call { Operation: var operation })
            {
                var a = arguments[0].Row(row, t);
                var b = arguments.Length > 1 ? arguments[1].Row(row, t) : a;
                var c = arguments.Length > 2 ? arguments[2].Row(row, t) : a;
                if (!ApplyToVectors(operation.Vectorised, Vectors(a), Vectors(b), Vectors(values)))
                {
                    for (var i = 0; i < grid.columns; i++)
                    {
                        values[i] = operation.Apply(a[i], b[i], c[i]);
                    }
                }
            }
        }

        private static Span<Vector<double>> Vectors(double[] row) =>
            MemoryMarshal.Cast<double, Vector<double>>(row.AsSpan());

        private static bool ApplyToVectors(
            Vectorised operation,
            Span<Vector<double>> a,
            Span<Vector<double>> b,
            Span<Vector<double>> result
        )
        {
            for (var i = 0; operation != Vectorised.None && i < result.Length; i++)
            {
                result[i] = operation switch
                {
                    Vectorised.Add => a[i] + b[i],
                    Vectorised.Subtract => a[i] - b[i],
                    Vectorised.Multiply => a[i] * b[i],
                    Vectorised.Divide => a[i] / b[i],
                    Vectorised.Negate => -a[i],
                    Vectorised.Square => a[i] * a[i],
                    Vectorised.Sqrt => Vector.SquareRoot(a[i]),
                    _ => Vector.Exp(a[i]),
                };
            }

            return operation != Vectorised.None;
        }
    }
}
