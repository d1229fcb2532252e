using static System.FormattableString;

namespace CField.Observables;

/// <summary>
/// T and μ_C from the geometry of the surfaces of constant E_C and N_C, after
/// H. H. Rugh, Phys. Rev. E 64, 055101 (2001).
/// </summary>
[Plugin(
    "rugh",
    "Measures the temperature and chemical potential from the field alone, by Rugh's method.",
    // This version is in the key of every run that "popov-search" started.
    ResultsVersion = 1,
    Assumes = Assumptions.Uniform | Assumptions.ContactOnly,
    Instead = "density-profile",
    Method = "The temperature was measured on the field by Rugh's method.",
    Reference = "H. H. Rugh, Phys. Rev. E 64, 055101 (2001)",
    Gives = "T_rugh mu_rugh E_per_atom"
)]
internal sealed class RughThermometer : IObservable, IDisposable
{
    // A relative offset of the temperature that deserves a warning.
    private const double NotableOffset = 0.01;

    private (ModeBasis Basis, FieldEnergy Energy)? plan;

    public double RelativeCost => 18;

    public void Measure(Sample sample, Measurements into)
    {
        var field = sample.Spectrum();
        var coupling = sample.Gas.Coupling ?? throw new NotApplicableException("it needs the coupling g");
        var surface = new EnergySurface(field, coupling, amplitudes =>
            Cubic(new(field.Basis, amplitudes), sample.Grid)
        );
        if (surface.IsStationary)
        {
            into.Skip("it is a stationary state, which has no temperature");
            return;
        }

        var nanokelvin = sample.Gas.Units.Nanokelvin;
        into.Add("inverse_T [/nK]", surface.InverseTemperature() / nanokelvin);
        into.Add("mu_over_T", surface.ChemicalPotentialOverTemperature());
        into.Add("E_per_atom [nK]", surface.Energy / field.Norm() * nanokelvin);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = new StepResult()
            .Add("T_rugh [nK]", 1 / averages["inverse_T"])
            .Add("mu_rugh [nK]", averages["mu_over_T"] / averages["inverse_T"])
            .Add("E_per_atom [nK]", averages["E_per_atom"]);
        if (source.Gas is { Stationary: false })
        {
            result.Notes.Add("T_rugh and mu_rugh have a meaning only if the fields are in thermal equilibrium.");
        }

        if (source.Gas is { Stationary: true, Temperature: { } requested } gas && HoldsEnergy(source))
        {
            Compare(1 / averages["inverse_T"], requested * gas.Units.Nanokelvin, result);
        }

        return result;
    }

    public void Dispose() => plan?.Energy.Dispose();

    private static bool HoldsEnergy(StepInput source) =>
        source.Methods.OfType<IIntegrator>().FirstOrDefault()?.Kind == IntegratorKind.Conservative;

    /// <summary>
    /// A run at fixed energy has the temperature of that energy, which was only aimed at the one requested.
    /// </summary>
    private static void Compare(Estimate measured, double requested, StepResult result)
    {
        if (!measured.HasValue)
        {
            return;
        }

        var offset = measured.Value - requested;
        var error = double.IsFinite(measured.Error) ? Invariant($" ± {measured.Error:0.00}") : "";
        var text =
            "A run at fixed energy does not have exactly the requested T. "
            + Invariant($"Rugh's is {offset:+0.00;-0.00;+0.00}{error} nK from the requested {requested:G6} nK.");
        var isFarOff = Math.Abs(offset) > Math.Max(3 * measured.Error, NotableOffset * requested);
        if (isFarOff)
        {
            result.Warnings.Add(text + " Plot against T_rugh, or raise 'warmUp'.");
        }
        else
        {
            result.Notes.Add(text);
        }
    }

    private ReadOnlySpan<Complex> Cubic(ModeField field, Grid<Complex>? grid)
    {
        // Without a cutoff, the energy is the sum over the user's own grid, which is what a grid solver conserves.
        if (grid is not null && field.Basis.Cutoff is null)
        {
            return field
                .ToGrid(grid.Columns, grid.Rows)
                .Map(psi => psi.Squared() * psi)
                .ToModes(field.Basis)
                .Amplitudes;
        }

        if (plan?.Basis != field.Basis)
        {
            plan?.Energy.Dispose();
            plan = (field.Basis, new(field.Basis, coupling: 0));
        }

        var energy = plan!.Value.Energy;
        _ = energy.Of(field.Amplitudes);
        return energy.Cubic;
    }
}
