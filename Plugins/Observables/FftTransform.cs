using System.Numerics;
using CField.Numerics;

namespace CField.Observables;

[Plugin(
    "fft",
    "Puts fields on a grid for Python and for 'cfield export', as observables see them.",
    ResultsVersion = 1
)]
internal sealed class FftTransform : IFieldTransform
{
    // A new array for each sample would keep the garbage collector busier than the transform.
    private Complex[] buffer = [];

    public Grid<Complex> OnGrid(Sample sample, LatticeSize? size)
    {
        if (sample.Modes is not { } modes)
        {
            return size is { } asked ? sample.Field(asked.Columns, asked.Rows) : sample.Field();
        }

        var (columns, rows) = size is { } given ? (given.Columns, given.Rows) : modes.Basis.ModelGrid();
        buffer = buffer.Length == columns * rows ? buffer : new Complex[columns * rows];
        return modes.ToGrid(columns, rows, buffer);
    }

    public ModeField InModes(Sample sample) => sample.Spectrum();

    public ModeField InModes(Grid<Complex> field, ModeBasis basis) => field.ToModes(basis);

    public (Grid<double> Density, double Atoms) Density(Sample sample) => (sample.TotalDensity(), sample.TotalAtoms());

    public Grid<double> MomentumDensity(Sample sample) => sample.MomentumDensity();
}
