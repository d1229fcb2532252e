using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// The turns exp(∓i(ε_k + shift)·t) before and after each stage. ε_k = k_x²/2 + k_y²/2, so each is a factor for the
/// column times one for the row. These small tables stay in cache, where one for every mode would not, and are cheap to
/// make again when the step changes.
/// </summary>
internal sealed class StagePhases<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int EntriesPerStrip = 3;

    private readonly ModeBasis basis;
    private readonly double[] nodes;
    private readonly AlignedBuffer<T> ofRows;
    private readonly AlignedBuffer<T> ofColumns;
    private readonly int width;
    private readonly int strips;
    private readonly int rows;
    private (double Step, double Shift, double Strength) current = (double.NaN, 0, 0);

    public StagePhases(ModeBasis basis, ButcherTableau tableau, int width, int strips)
    {
        (this.basis, this.width, this.strips, rows) = (basis, width, strips, 2 * basis.MaxY + 1);
        nodes = [.. Enumerable.Range(0, tableau.Weights.Length + 1).Select(tableau.Node)];
        ofRows = new(Stages * rows * 4);
        ofColumns = new(Stages * strips * EntriesPerStrip * 2 * width);
    }

    private int Stages => nodes.Length - 1;

    /// <summary>
    /// From this row on, two complex numbers a row: the turn in, times −i·step·strength, and the turn out.
    /// </summary>
    public nint Rows(int stage, int row) => ofRows.At((stage * rows + row) * 4);

    /// <summary>Three entries: the strip's turn in, its turn out, and room for sums.</summary>
    public nint Columns(int stage, int strip) => ofColumns.At(Entry(stage, strip, 0));

    /// <summary>The sums that the last stage keeps for a strip.</summary>
    public Span<T> Sums(int strip) => ofColumns.Span.Slice(Entry(Stages - 1, strip, 2), 2 * width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(double step, double shift, double strength)
    {
        if (current == (step, shift, strength))
        {
            return;
        }

        current = (step, shift, strength);
        for (var node = 0; node <= Stages; node++)
        {
            var time = nodes[node] * step;
            for (var n = 0; n <= basis.MaxY; n++)
            {
                var turn = Turn(n / basis.Box.Height, shift, time);
                SetRow(node, basis.MaxY + n, turn, step * strength);
                SetRow(node, basis.MaxY - n, turn, step * strength);
            }

            for (var n = 0; n <= basis.MaxX; n++)
            {
                var turn = Turn(n / basis.Box.Width, 0, time);
                SetColumn(node, basis.MaxX + n, turn);
                SetColumn(node, basis.MaxX - n, turn);
            }
        }
    }

    /// <summary>exp(−i(k²/2 + shift)·time) for one axis.</summary>
    public static Complex Turn(double wavesPerLength, double shift, double time)
    {
        var k = 2 * Math.PI * wavesPerLength;
        var (sin, cos) = Math.SinCos((k * k / 2 + shift) * time);
        return new(cos, -sin);
    }

    private static void Put(Span<T> table, int index, int gap, Complex value) =>
        (table[index], table[index + gap]) = (T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));

    private void SetRow(int node, int row, Complex turn, double weight)
    {
        if (node < Stages)
        {
            Put(ofRows.Span, (node * rows + row) * 4, 1, new Complex(0, -weight) * Complex.Conjugate(turn));
        }

        if (node > 0)
        {
            Put(ofRows.Span, ((node - 1) * rows + row) * 4 + 2, 1, turn);
        }
    }

    private void SetColumn(int node, int column, Complex turn)
    {
        // A lopsided basis has no mode at +MaxX, and may have no strip there.
        var (strip, lane) = Math.DivRem(column, width);
        if (node < Stages && strip < strips)
        {
            Put(ofColumns.Span, Entry(node, strip, 0) + lane, width, Complex.Conjugate(turn));
        }

        if (node > 0 && strip < strips)
        {
            Put(ofColumns.Span, Entry(node - 1, strip, 1) + lane, width, turn);
        }
    }

    private int Entry(int stage, int strip, int entry) =>
        ((stage * strips + strip) * EntriesPerStrip + entry) * 2 * width;
}
