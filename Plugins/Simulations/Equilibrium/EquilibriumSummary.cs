using static System.FormattableString;

namespace CField.Simulations;

/// <summary>What an equilibrium run found, and the reasons to doubt it.</summary>
internal sealed class EquilibriumSummary(Ensemble ensemble, ModeBasis basis, Reservoir reservoir, Averages log)
{
    private const double AllowedMiss = 0.003;

    // A run has failed if N is clearly off by the first factor, or by the second whatever its noise.
    private const double FarMiss = 1.5;
    private const double WildMiss = 100;

    // Defects in more than this share of a superfluid's samples are not thermal.
    private const double DefectShare = 0.2;

    private readonly Species species = ensemble.Species;
    private readonly IntegratorKind integrator = ensemble.Methods.Integrator.Kind;

    /// <summary>The gas and its atom numbers, with these atoms in the I-region of the box and beyond the box.</summary>
    public StepResult OfAnyGas(Estimate iRegion, double outside)
    {
        var box = basis.Box;
        var nanokelvin = species.Units.Nanokelvin;
        var cField = log[SampleLog.Number];
        var result = new StepResult
        {
            Gas = ensemble.RoughGas.In(basis) with
            {
                Stationary = true,
                HasTime = integrator != IntegratorKind.MonteCarlo,
                Temperature = reservoir.Temperature,
                ChemicalPotential = reservoir.ChemicalPotential,
                CFieldDensity = cField.Value / box.Area,
                IRegionDensity = iRegion.Value / box.Area,
            },
        };

        var requested = reservoir.Temperature == ensemble.Nanokelvin / nanokelvin;
        result.Add(Quantities.BoxSide, box.Width);
        result.Add(Quantities.Temperature, requested ? ensemble.Nanokelvin : reservoir.Temperature * nanokelvin);
        result.Add("mu_C [nK]", reservoir.ChemicalPotential * nanokelvin);
        Resolution.Of(basis).Describe(result);
        result.Add("modes", basis.Count);
        result.Add(Quantities.Atoms, cField + iRegion + outside);
        result.Add(Quantities.CFieldAtoms, cField);
        result.Add(Quantities.IRegionAtoms, iRegion);
        if (!requested)
        {
            result.Notes.Add(
                Invariant($"The start aims at {ensemble.Nanokelvin:G6} nK without fixing it; ")
                    + "T is the temperature that it measured."
            );
        }

        species.Describe(result);
        SampleLog.NoteDiagnostics(log, result);
        foreach (var warning in Doubts(result.Gas))
        {
            result.Warnings.Add(warning);
        }

        return result;
    }

    /// <summary>The same, with densities.</summary>
    public StepResult OfUniformGas(Estimate iRegion)
    {
        var cField = log[SampleLog.Number];
        var result = OfAnyGas(iRegion, outside: 0);
        result.Add(Quantities.Density, (cField + iRegion) / basis.Box.Area);
        result.Add(Quantities.CFieldDensity, cField / basis.Box.Area);
        AddSecondSide(result);
        return result;
    }

    public void AddSecondSide(StepResult result)
    {
        if (basis.Box.Height != basis.Box.Width)
        {
            result.Add("box_y [um]", basis.Box.Height);
        }
    }

    /// <summary>
    /// Warns if N is not what was asked for; with <paramref name="allowForNoise"/>, only if it clearly is not.
    /// </summary>
    /// <exception cref="StepFailedException">N is so far off that this is another gas.</exception>
    public void CheckAtoms(
        StepResult result,
        double wanted,
        bool allowForNoise,
        double allowed = AllowedMiss,
        string? remedy = null
    )
    {
        var miss = result.Find(Quantities.Atoms)!.Estimate / wanted - 1;

        // A short tuning has about the run's own noise.
        var isClear = Math.Abs(miss.Value) > 3 * miss.Error * (allowForNoise ? Math.Sqrt(2) : 1);
        var factor = miss.Value > 0 ? 1 + miss.Value : 1 / Math.Max(0, 1 + miss.Value);
        var isCertain = Math.Abs(miss.Value) > 5 * miss.Error && log[SampleLog.Number].EffectiveSamples >= 5;
        if (log.Count > 1 && miss.HasValue && factor > (isCertain ? FarMiss : WildMiss))
        {
            throw new StepFailedException(
                Invariant(
                    $"the warm-up reached {wanted * (1 + miss.Value):G6} atoms, and not the {wanted:N0} asked for"
                )
            );
        }

        if (!miss.HasValue)
        {
            result.Warnings.Add(
                "The I-region model has no solution for this gas, so the total atom number is unknown. "
                    + "Try another 'iRegion', or a higher 'cutoff'."
            );
        }
        else if (Math.Abs(miss.Value) > allowed && (isClear || !allowForNoise))
        {
            var error = log.Count > 1 ? Invariant($" ± {100 * miss.Error:0.00}") : "";
            remedy ??= isClear ? "Raise 'warmUp'" : "The run is too short to tell: raise 'samples'";
            result.Warnings.Add(
                Invariant($"N misses its target by {100 * miss.Value:+0.00;-0.00;+0.00}{error}%, ")
                    + Invariant($"and should be within {100 * allowed}%. {remedy}.")
            );
        }
    }

    private IEnumerable<string> Doubts(Gas gas)
    {
        (string Name, string Words)[] defects =
        [
            (SampleLog.FreeVortices, "free vortices"),
            (SampleLog.Current, "a persistent current"),
        ];
        foreach (
            var (name, words) in defects.Where(defect =>
                log[defect.Name].Value > DefectShare && !Defects.AreThermalIn(gas)
            )
        )
        {
            yield return Invariant($"{100 * log[name].Value:F0}% of the samples hold {words}, ")
                + "which a superfluid this cold does not in equilibrium. "
                + "The condensate and superfluid fractions are too low. Raise 'warmUp', or change the seed.";
        }

        if (species.IsIdeal && integrator == IntegratorKind.Conservative)
        {
            yield return "An ideal gas keeps the occupation of every mode, so this trajectory is worth one sample. "
                + "Use hmc or spgpe.";
        }
    }
}
