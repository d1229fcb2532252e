namespace CField.Fitters;

/// <summary>
/// The two textbook profiles of a trapped gas, at its own μ and T, in the lowest axial level:
///     Thomas-Fermi: g·n = μ − V,    Hartree-Fock: μ − V = 2g·n + T·ln(1 − e^{−nλ²}).
/// The first holds deep in a superfluid, and the second in the thermal wings.
/// </summary>
[Plugin(
    "mean-field-profiles",
    "Gives the Hartree-Fock and Thomas-Fermi profiles at the μ and T of a 'density-profile', to draw beside it.",
    ResultsVersion = 2,
    Assumes = Assumptions.ContactOnly,
    Gives = "r n_on_contour n_HF n_TF"
)]
internal sealed class MeanFieldProfiles : IStep
{
    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        if (
            inputs is not [var input]
            || input.Gas is not { Temperature: > 0 and var t, ChemicalPotential: { } mu, Coupling: { } g } gas
            || input.FindTable(Quantities.Radius.Name, Quantities.Potential.Name) is not { } table
        )
        {
            throw new NotApplicableException("it needs the 'density-profile' of a trapped gas in equilibrium");
        }

        var potential = table.Find(Quantities.Potential)!.Values();
        var local = Array.ConvertAll(potential, energy => mu - energy / gas.Units.Nanokelvin);
        var hartreeFock = local.Select(localMu => HartreeFock(localMu / t, g) * t / (2 * Math.PI));
        var thomasFermi = local.Select(localMu => g > 0 ? Math.Max(0, localMu) / g : double.NaN);
        List<Column> columns =
        [
            table.Find(Quantities.Radius)!,
            new(new("n_on_contour", "/um^2", "n"), table.Find(Quantities.Density)!.Cells),
            Column.Exact(new("n_HF", "/um^2", "n_{HF}"), hartreeFock),
            Column.Exact(new("n_TF", "/um^2", "n_{TF}"), thomasFermi),
        ];
        var result = new StepResult { Tables = { new("profiles", columns) } };
        result.Notes.Add(
            "These profiles follow the contours of V, and n_on_contour is the simulation's density on them. "
                + "r is the radius of a circle with a contour's area."
        );
        return result;
    }

    // n·λ²; NaN where an ideal gas has none.
    private static double HartreeFock(double muOverT, double g) =>
        muOverT < -30
            ? 0
            : HartreeFockGas.PhaseSpaceDensity(muOverT, g, lowestLog: -31, highestLog: 20, tolerance: 1e-9);
}
