using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// −Ω·L_z·ψ = Ω·y·p_x·ψ − Ω·x·p_y·ψ. The first part is a factor in (k_x, y), where the kernel's bands are anyway.
/// The second is one in (x, k_y), and takes a pair of transforms along y.
/// </summary>
internal sealed unsafe class RotationForce<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly KernelLattice<T> lattice;
    private readonly AlignedBuffer<T> rowPart;
    private readonly AlignedBuffer<T> columnPart;
    private readonly AlignedBuffer<T> ofBands;
    private readonly AlignedBuffer<T> ofStrips;
    private readonly AlignedBuffer<T> frequency = new(1);
    private readonly Codelet scale;
    private readonly Codelet add;
    private readonly WorkerTeam.Job strips;

    public RotationForce(KernelLattice<T> lattice)
    {
        this.lattice = lattice;
        (rowPart, columnPart) = (lattice.NewSheet(), lattice.NewSheet());
        (ofBands, ofStrips) = (new(lattice.Bands * lattice.BandLength), new(lattice.Strips * lattice.StripLength));
        var (basis, sites) = (lattice.Basis, lattice.Sites);
        for (var row = 0; row < lattice.Rows; row++)
        {
            for (var column = 0; column < lattice.Columns; column++)
            {
                // The first part skips a pair of transforms along x, and the second takes one more along y.
                var (kx, ky) = (basis.Kx[column], basis.Ky[row * lattice.Columns]);
                ofBands.Span[lattice.InBands(column, row)] = T.CreateTruncating(sites.Y[row] * kx * lattice.Columns);
                ofStrips.Span[lattice.InStrips(lattice.PlaceOfColumn(column), row)] = T.CreateTruncating(
                    -sites.X[column] * ky / lattice.Rows
                );
            }
        }

        scale = new ScaledEntries(lattice.Kernel.Lanes).Compile();
        add = new AddedEntries(lattice.Kernel.Lanes).Compile();
        strips = new(lattice.Strips, FilterStrip);
    }

    /// <summary>Ω in working units, times any factor of the force.</summary>
    public double Frequency
    {
        set => frequency.Span[0] = T.CreateTruncating(value);
    }

    /// <summary>Takes a band of the field in (k_x, y).</summary>
    public void TakeRows(int band) =>
        scale(lattice.Columns, BandOf(rowPart, band), lattice.OwnBand(band), ofBands.At(band * lattice.BandLength));

    /// <summary>Takes a band of the field at the sites.</summary>
    public void TakeSites(int band)
    {
        var bytes = lattice.Columns * lattice.Kernel.Lanes.EntryBytes;
        Buffer.MemoryCopy((void*)lattice.OwnBand(band), (void*)BandOf(columnPart, band), bytes, bytes);
    }

    public void Filter() => lattice.Kernel.Run(strips);

    public void AddAtSites(int band) =>
        add(lattice.Columns, lattice.OwnBand(band), BandOf(columnPart, band), frequency.Address);

    public void AddToRows(int band) =>
        add(lattice.Columns, lattice.OwnBand(band), BandOf(rowPart, band), frequency.Address);

    private nint BandOf(AlignedBuffer<T> sheet, int band) => lattice.Sheets.Band(sheet.Address, band);

    private void FilterStrip(int strip, int worker)
    {
        var line = lattice.Line(strip, worker);
        lattice.Sheets.ColumnsOut(columnPart.Address, strip, worker);
        scale(lattice.Rows, line, line, ofStrips.At(strip * lattice.StripLength));
        lattice.Sheets.ColumnsIn(columnPart.Address, strip, worker);
    }
}
