namespace CField.Observables;

/// <summary>N = ∫ n d²x, where n is the total density. A field's whole box counts the atoms outside it too.</summary>
[Plugin(
    "totals",
    "Counts the atoms in fields or images, or in a region of them.",
    ResultsVersion = 1,
    Method = "The atom number is the integral of the total density.",
    Gives = "N"
)]
internal sealed class Totals(PlacedRegionOptions options) : IObservable
{
    public double RelativeCost => 3;

    public void Measure(Sample sample, Measurements into)
    {
        if (Region.Of(sample, options, options.Centre, into) is { Density: var density } region)
        {
            into.Add(
                Quantities.Atoms,
                region.IsWholeGas ? sample.TotalAtoms() : density.Values.Sum() * density.Dx * density.Dy
            );
        }
    }
}
