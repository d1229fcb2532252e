namespace CField.Observables;

/// <summary>
/// f_c = ⟨|c_0|²⟩/(⟨N_C⟩ + N_I), less the quantum depletion that <see cref="ColdGas"/> gives on a lattice.
/// </summary>
[Plugin(
    "condensate",
    "Measures the fraction of all atoms that are in the k = 0 mode, beside that of an ideal gas in the same box.",
    ResultsVersion = 2,
    Assumes = Assumptions.Uniform,
    Instead = "trapped-condensate",
    Method = "The condensate fraction is the share of all atoms in the mode k = 0.",
    Gives = "f_c f_c_ideal"
)]
internal sealed class Condensate : IObservable
{
    public double RelativeCost => 1;

    public void Measure(Sample sample, Measurements into)
    {
        var occupations = sample.Occupations();
        var condensed = occupations[sample.Spectrum().Basis.Zero];
        var atoms = occupations.Sum();
        into.Add(Quantities.CondensateFraction, condensed / (atoms + AtomsAboveCutoff(sample.Gas)));
        into.Add("N_0", condensed);
        into.Add("N_C", atoms);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var gas = source.Gas;

        // The source's own N_I carries its error, which the gas's density does not.
        var stated = source.Find(Quantities.IRegionAtoms)?.Estimate;
        var iRegionAtoms =
            stated is { HasValue: true } known && gas is { Stationary: true } ? known : AtomsAboveCutoff(gas);
        var atoms = averages["N_C"] + iRegionAtoms;
        var condensed = averages["N_0"] + (UniformIRegion.Of(source)?.ExtraInCondensate ?? 0);
        condensed -= ColdGas.Of(gas)?.Depletion * gas?.Box.Area ?? 0;
        var result = new StepResult().Add(Quantities.CondensateFraction, condensed / atoms);
        if (gas?.Temperature is > 0 and var temperature && atoms.Value > 0)
        {
            result.Add("f_c_ideal", IdealGas.CondensateFraction(gas.Box, temperature, atoms.Value));
        }

        return result;
    }

    private static double AtomsAboveCutoff(Gas? gas) => gas is null ? 0 : gas.IRegionDensity * gas.Box.Area;
}
