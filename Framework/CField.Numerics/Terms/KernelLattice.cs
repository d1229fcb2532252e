using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// A lattice as its kernel lays it out, for terms. Sites count row after row. A table of bands has one vector for each
/// column of each band, and a table of strips one for each row of each strip.
/// </summary>
internal sealed unsafe class KernelLattice<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] placeOfColumn;
    private readonly int[] placeOfRow;

    public KernelLattice(Dynamics dynamics, CubicKernel<T> kernel)
    {
        (Kernel, Sheets, Basis, Units) = (kernel, (ISheets)kernel, dynamics.Basis, dynamics.Units);
        (Columns, Rows) = Basis.Sites ?? throw new ArgumentException("Terms need a lattice.", nameof(dynamics));
        Sites = PotentialPoints.OfGrid(Basis.Box, Columns, Rows, time: 0, Units);
        Width = kernel.Lanes.Count;
        placeOfColumn = [.. Enumerable.Range(0, Columns).Select(kernel.PlaceOfColumn)];
        placeOfRow = [.. Enumerable.Range(0, Rows).Select(kernel.PlaceOfRow)];
    }

    public CubicKernel<T> Kernel { get; }

    public ISheets Sheets { get; }

    public ModeBasis Basis { get; }

    public Units Units { get; }

    public PotentialPoints Sites { get; }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>The lanes of a vector.</summary>
    public int Width { get; }

    public int Bands => Rows / Width;

    public int Strips => Kernel.Layout.Strips.Length;

    public int BandLength => Columns * Width;

    public int StripLength => Rows * Width;

    /// <summary>The area of one site.</summary>
    public double Cell => Kernel.Area / Kernel.Gain;

    public int PlaceOfColumn(int column) => placeOfColumn[column];

    /// <summary>The band and the lane of a row.</summary>
    public (int Band, int Lane) PlaceOfRow(int row) => Math.DivRem(placeOfRow[row], Width);

    /// <summary>Where a number lies in a table of strips.</summary>
    public int InStrips(int column, int row) => column / Width * StripLength + row * Width + column % Width;

    /// <summary>Where a number lies in a table of bands, for a column that is given by its place.</summary>
    public int InBands(int place, int row) =>
        placeOfRow[row] / Width * BandLength + place * Width + placeOfRow[row] % Width;

    /// <summary>
    /// Where the real part of that number lies in a table of entries. The imaginary one is a vector on.
    /// </summary>
    public int AsEntry(int index) => 2 * index - index % Width;

    public nint OwnBand(int band) => Sheets.Band(Sheets.Own, band);

    /// <summary>The real part of a row's first place in the kernel's field. Places lie two vectors apart.</summary>
    public T* OwnRow(int row) => (T*)OwnBand(placeOfRow[row] / Width) + placeOfRow[row] % Width;

    public AlignedBuffer<T> NewSheet() => new(Sheets.SheetLength);

    public nint Line(int strip, int worker) => Kernel.Line(Kernel.Layout.Strips[strip], worker);

    /// <summary>The factor of a term at a time in working units.</summary>
    public double WeightOf(EquationTerm term, double time) => term.WeightAt?.Invoke(time * Units.Millisecond) ?? 1;
}
