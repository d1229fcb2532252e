using CField;
using CField.Numerics;

namespace OutsidePlugin;

[Plugin("grid-atoms", "Counts the c-field's atoms by integrating the density over the grid.")]
public sealed class GridAtoms : IObservable
{
    public void Measure(Sample sample, Measurements into)
    {
        var field = sample.Field();
        into.Add("N_grid", field.Values.Sum(psi => psi.Magnitude * psi.Magnitude) * field.Dx * field.Dy);
    }
}
