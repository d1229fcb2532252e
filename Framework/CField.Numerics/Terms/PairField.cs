using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// Φ = U ∗ n for all pair terms together, in the kernel's own passes: <see cref="Take"/> each band of the field at the
/// sites, <see cref="Filter"/>, and <see cref="AddTo"/> each band's potential.
/// </summary>
internal sealed unsafe class PairField<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly KernelLattice<T> lattice;
    private readonly PairTerm[] terms;
    private readonly Twist[] twists;
    private readonly Codelet density;
    private readonly Codelet scale;
    private readonly Codelet addReal;
    private readonly WorkerTeam.Job filterStrips;

    // Without a twist, the columns of negative k_x mirror the others, and are left out.
    private readonly bool mirrored;
    private readonly int strips;
    private double[] weights = [];

    public PairField(KernelLattice<T> lattice, PairTerm[] terms)
    {
        (this.lattice, this.terms) = (lattice, terms);
        var isolated = (terms.Any(term => term.Isolated is (true, _)), terms.Any(term => term.Isolated is (_, true)));
        var spectra = Array.ConvertAll(terms, term => new PairSpectrum(term, lattice.Basis, isolated));
        mirrored = isolated is (false, false);
        strips = mirrored ? lattice.Columns / 2 / lattice.Width + 1 : lattice.Strips;
        var shifts = PairSpectrum.Twists(isolated);
        twists = Array.ConvertAll(shifts, shift => NewTwist(shift, spectra, share: 1.0 / shifts.Length));

        var lanes = lattice.Kernel.Lanes;
        density = new DensityEntries(lanes, Twisted: !mirrored).Compile();
        scale = new ScaledEntries(lanes).Compile();
        addReal = new AddedRealParts(lanes, Twisted: !mirrored).Compile();
        filterStrips = new(strips * twists.Length, FilterStrip);
    }

    public void SetTime(double time)
    {
        if (weights.Length > 0 && Array.TrueForAll(terms, term => term.WeightAt is null))
        {
            return;
        }

        weights = Array.ConvertAll(terms, term => lattice.WeightOf(term, time));
        foreach (var twist in twists)
        {
            var sum = twist.Interaction.Span;
            sum.Clear();
            foreach (var (part, weight) in twist.Parts.Zip(weights))
            {
                for (var i = 0; i < sum.Length; i++)
                {
                    sum[i] += T.CreateTruncating(weight * part[i]);
                }
            }
        }
    }

    /// <summary>Takes the density of a band of the field, which must be at the sites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(int band)
    {
        foreach (var twist in twists)
        {
            var own = lattice.Sheets.Band(twist.Sheet.Address, band);
            density(lattice.Columns, own, lattice.OwnBand(band), twist.OfColumns.Address, RowsOf(twist, band));
            lattice.Sheets.RowsOut(own);
        }
    }

    public void Filter() => lattice.Kernel.Run(filterStrips);

    /// <summary>Adds Φ along a band to the vectors at <paramref name="potential"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(nint potential, int band)
    {
        var entryBytes = lattice.Kernel.Lanes.EntryBytes;
        var kept = Math.Min(strips * lattice.Width, lattice.Columns);
        foreach (var twist in twists)
        {
            var own = lattice.Sheets.Band(twist.Sheet.Address, band);
            Unsafe.InitBlock((void*)(own + kept * entryBytes), 0, (uint)((lattice.Columns - kept) * entryBytes));
            lattice.Sheets.RowsIn(own);
            addReal(lattice.Columns, potential, own, twist.OfColumns.Address, RowsOf(twist, band));
        }
    }

    private nint RowsOf(Twist twist, int band) => twist.OfRows.At(2 * band * lattice.Width);

    private void FilterStrip(int job, int worker)
    {
        var (twist, strip) = (twists[job / strips], job % strips);
        var line = lattice.Line(strip, worker);
        lattice.Sheets.ColumnsOut(twist.Sheet.Address, strip, worker);
        scale(lattice.Rows, line, line, twist.Interaction.At(strip * lattice.StripLength));
        lattice.Sheets.ColumnsIn(twist.Sheet.Address, strip, worker);
    }

    private Twist NewTwist((double X, double Y) shift, PairSpectrum[] spectra, double share)
    {
        var ofColumns = new AlignedBuffer<T>(2 * lattice.Columns);
        for (var column = 0; column < lattice.Columns; column++)
        {
            Put(ofColumns.Span[(2 * lattice.PlaceOfColumn(column))..], 1, -shift.X * column / lattice.Columns);
        }

        var ofRows = new AlignedBuffer<T>(2 * lattice.Rows);
        for (var row = 0; row < lattice.Rows; row++)
        {
            var (band, lane) = lattice.PlaceOfRow(row);
            Put(ofRows.Span[(2 * band * lattice.Width + lane)..], lattice.Width, -shift.Y * row / lattice.Rows);
        }

        // The kernel holds n·area, and a pair of transforms multiplies by the number of sites.
        var factor = share / (lattice.Units.Nanokelvin * lattice.Kernel.Area * lattice.Kernel.Gain);
        var parts = Array.ConvertAll(spectra, spectrum => Table(spectrum, shift, factor));
        return new(lattice.NewSheet(), ofColumns, ofRows, parts, new(strips * lattice.StripLength));

        static void Put(Span<T> table, int gap, double turns) =>
            (table[0], table[gap]) = (
                T.CreateTruncating(double.CosPi(2 * turns)),
                T.CreateTruncating(double.SinPi(2 * turns))
            );
    }

    private double[] Table(PairSpectrum spectrum, (double X, double Y) shift, double factor)
    {
        var table = new double[strips * lattice.StripLength];
        for (var column = 0; column < (mirrored ? lattice.Columns / 2 + 1 : lattice.Columns); column++)
        {
            var copies = mirrored && column > 0 && 2 * column < lattice.Columns ? 2 : 1;
            for (var row = 0; row < lattice.Rows; row++)
            {
                table[lattice.InStrips(column, row)] = copies * factor * spectrum.At(column + shift.X, row + shift.Y);
            }
        }

        return table;
    }

    /// <summary>One twist's density, its phases, each term's U(k), and their weighted sum.</summary>
    private sealed record Twist(
        AlignedBuffer<T> Sheet,
        AlignedBuffer<T> OfColumns,
        AlignedBuffer<T> OfRows,
        double[][] Parts,
        AlignedBuffer<T> Interaction
    );
}
