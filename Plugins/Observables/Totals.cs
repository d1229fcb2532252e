namespace CField.Observables;

/// <summary>
/// N = ∫ n d²x, where n is the total density. A field's whole box also gives its <see cref="Energies"/>, and counts the
/// atoms outside it too.
/// </summary>
[Plugin(
    "totals",
    "Counts the atoms in fields or images, or in a region. For a whole field it also gives L_z, and the "
        + "energy by term.",
    ResultsVersion = 1,
    Method = "The atom number is the integral of the total density."
)]
internal sealed class Totals(PlacedRegionOptions options) : IObservable
{
    public double RelativeCost => 12;

    public void Measure(Sample sample, Measurements into)
    {
        if (Region.Of(sample, options, options.Centre, into) is not { Density: var density } region)
        {
            return;
        }

        into.Add(
            Quantities.Atoms,
            region.IsWholeGas ? sample.TotalAtoms() : density.Values.Sum() * density.Dx * density.Dy
        );
        if (!region.IsWholeGas)
        {
            return;
        }

        var (energies, nanokelvin) = (new Energies(sample), sample.Gas.Units.Nanokelvin);
        var parts = energies.Parts().ToList();
        if (sample.Gas.Coupling is not null)
        {
            into.Add(new("energy", "nK", "E"), parts.Sum(part => part.Energy) * nanokelvin);
        }

        into.Add(new("L_z", Symbol: "L_{z}/ħ"), energies.AngularMomentum(options.Centre));
        foreach (var same in parts.GroupBy(part => part.Name, part => part.Energy))
        {
            into.Add(new($"energy_{same.Key.Replace('-', '_')}", "nK"), same.Sum() * nanokelvin);
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        if (averages.Has("L_z") && !averages.Has("energy"))
        {
            result.Notes.Add("The total energy needs 'g' on the step that reads the fields.");
        }

        return result;
    }
}
