using static System.FormattableString;

namespace CField.Simulations;

/// <summary>What an equilibrium run found, and the reasons to doubt it.</summary>
internal sealed class EquilibriumSummary(ThermalGas gas, ModeBasis basis, Reservoir reservoir, Averages log)
{
    private const double AllowedMiss = 0.003;

    // Defects in more than this share of a superfluid's samples are not thermal.
    private const double DefectShare = 0.2;

    private readonly double area = basis.Box.Area;

    public Estimate CondensateFraction => log[SampleLog.Condensate] / Total;

    private Estimate CField => log[SampleLog.Number];

    private Estimate IRegion => CField.Map(number => area * gas.Target.IRegionDensity(basis, reservoir, number / area));

    private Estimate Total => CField + IRegion;

    public StepResult ToResult(EquilibriumSimulation.Options options)
    {
        var nanokelvin = gas.Species.Units.Nanokelvin;
        var result = new StepResult
        {
            Gas = gas.Species.GasIn(basis) with
            {
                Stationary = true,
                HasTime = options.Integrator.Kind != IntegratorKind.MonteCarlo,
                Temperature = reservoir.Temperature,
                ChemicalPotential = reservoir.ChemicalPotential,
                CFieldDensity = CField.Value / area,
                IRegionDensity = IRegion.Value / area,
            },
        };
        var requested = reservoir.Temperature == gas.Target.Temperature;
        result
            .Add("box [um]", basis.Box.Width)
            .Add("T [nK]", requested ? options.Temperature : reservoir.Temperature * nanokelvin)
            .Add("mu_C [nK]", reservoir.ChemicalPotential * nanokelvin)
            .Add("cutoff [/um]", basis.Cutoff!.Value)
            .Add("modes", basis.Count)
            .Add("N", Total)
            .Add("N_C", CField)
            .Add("N_I", IRegion)
            .Add("n [/um^2]", Total / area)
            .Add("n_C [/um^2]", CField / area);
        if (basis.Box.Height != basis.Box.Width)
        {
            result.Add("box_y [um]", basis.Box.Height);
        }

        if (!requested)
        {
            result.Notes.Add(
                Invariant(
                    $"The start aims at {options.Temperature:G6} nK without fixing it; T is the temperature that it measured."
                )
            );
        }

        gas.Species.Describe(result);
        SampleLog.NoteDiagnostics(log, result);
        foreach (var warning in Doubts(options))
        {
            result.Warnings.Add(warning);
        }

        return result;
    }

    private IEnumerable<string> Doubts(EquilibriumSimulation.Options options)
    {
        var miss = Total / (gas.Target.Density * area) - 1;
        if (!miss.HasValue)
        {
            yield return "The I-region model has no solution for this gas, so the total atom number is unknown.";
        }
        else if (Math.Abs(miss.Value) > AllowedMiss)
        {
            var remedy =
                Math.Abs(miss.Value) > 3 * miss.Error
                    ? "Raise 'warmUp'"
                    : "The run is too short to tell: raise 'samples'";
            yield return Invariant(
                $"N misses its target by {100 * miss.Value:+0.00;-0.00} ± {100 * miss.Error:0.00}%, and should be within {100 * AllowedMiss}%. {remedy}."
            );
        }

        foreach (
            var (name, defect) in new[]
            {
                (SampleLog.FreeVortices, "free vortices"),
                (SampleLog.Current, "a persistent current"),
            }
        )
        {
            if (log[name].Value > DefectShare)
            {
                yield return Invariant(
                    $"{100 * log[name].Value:F0}% of the samples hold {defect}, which a superfluid this cold does not in equilibrium. "
                ) + "The condensate and superfluid fractions are too low. Raise 'warmUp', or change the seed.";
            }
        }

        if (options.TargetError is { } wanted && !(CondensateFraction.Error <= wanted))
        {
            yield return Invariant(
                $"After {log.Count} samples the error of f_c is {CondensateFraction.Error:G2}, not the {wanted:G3} asked for. Raise 'samples'."
            );
        }

        if (gas.Target.Coupling == 0 && options.Integrator.Kind == IntegratorKind.Conservative)
        {
            yield return "An ideal gas keeps the occupation of every mode, so this trajectory is worth one sample. Use hmc or spgpe.";
        }
    }
}
