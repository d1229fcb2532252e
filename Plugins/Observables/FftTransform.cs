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
    public Grid<Complex> OnGrid(Sample sample, LatticeSize? size) =>
        size is var (columns, rows) ? sample.Field(columns, rows) : sample.Field();

    public ModeField InModes(Sample sample) => sample.Spectrum();
}
