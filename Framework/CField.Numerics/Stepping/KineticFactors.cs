using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The kinetic part of a split step on a lattice: c_k → exp(−(i + γ)·ε_k·span)·c_k + exp(−γ·ε_k·span/2)·noise, for
/// noise that enters half way. As ε_k = k_x²/2 + k_y²/2, each factor is one for the column times one for the row.
/// </summary>
internal sealed class KineticFactors<T>(ModeBasis basis, int width, double gamma, double scale)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The numbers for a row or column: the real and imaginary part of its factor, and its noise's.</summary>
    public const int Parts = TurningPass.NumbersPerEntry;

    private readonly LatticeSize sites = basis.Sites!.Value;
    private readonly AlignedBuffer<T> ofRows = new(Parts * basis.Sites!.Value.Rows);
    private readonly AlignedBuffer<T> ofColumns = new(Parts * (basis.Sites!.Value.Columns + width));
    private double currentShift;

    /// <summary>The time that the factors cover.</summary>
    public double Span { get; private set; } = double.NaN;

    public nint Rows => ofRows.Address;

    public nint Columns(int strip) => ofColumns.At(Parts * width * strip);

    /// <summary>Makes the factors for a span of time, with a constant added to every ε_k.</summary>
    public void Set(double span, double shift)
    {
        if ((Span, currentShift) == (span, shift))
        {
            return;
        }

        (Span, currentShift) = (span, shift);
        for (var row = 0; row < sites.Rows; row++)
        {
            var energy = Energy(row - basis.MaxY, basis.Box.Height, sites.Rows) + shift;
            Put(ofRows.Span[(Parts * row)..], 1, energy, scale);
        }

        for (var column = 0; column < sites.Columns; column++)
        {
            var (strip, lane) = Math.DivRem(column, width);
            Put(
                ofColumns.Span[(Parts * width * strip + lane)..],
                width,
                Energy(column - basis.MaxX, basis.Box.Width, sites.Columns),
                1
            );
        }
    }

    private double Energy(int mode, double side, int count) => sites.Energy(2 * Math.PI * mode / side, side / count);

    private void Put(Span<T> table, int gap, double energy, double size)
    {
        var halfDecay = Math.Exp(-gamma * energy * Span / 2);
        var factor = Complex.FromPolarCoordinates(size * halfDecay * halfDecay, -energy * Span);
        table[0] = T.CreateTruncating(factor.Real);
        table[gap] = T.CreateTruncating(factor.Imaginary);
        table[2 * gap] = T.CreateTruncating(halfDecay);
    }
}

/// <summary>
/// Applies <see cref="KineticFactors{T}"/> to the line at A, with those of the rows at C and of the columns at D.
/// Any noise is at B, in the order of the basis: first all real parts, then all imaginary ones.
/// </summary>
internal sealed record KineticPass(Lanes Lanes, (int RowLength, int PartLength)? Noise) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var factor = code.LoadEntry(Address.D, 0) * code.LoadComplex(Address.C, 0);
        var mode = code.LoadEntry(Address.A, 0) * factor;
        if (Noise is var (rowLength, partLength))
        {
            var size = code.LoadVector(Address.D, 2) * code.LoadNumber(Address.C, 2);
            mode = new(
                Term.MultiplyAdd(size, code.LoadVector(Address.B, 0), mode.Real),
                Term.MultiplyAdd(size, code.LoadVector(Address.B, partLength / Lanes.Count), mode.Imaginary)
            );
            code.Advance(Address.B, rowLength * Lanes.ElementBytes);
        }

        code.StoreEntry(Address.A, 0, mode);
        code.Advance(Address.A, Lanes.EntryBytes);
        code.Advance(Address.C, KineticFactors<double>.Parts * Lanes.ElementBytes);
    }
}
