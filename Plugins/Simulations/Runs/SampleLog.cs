using static System.FormattableString;

namespace CField.Simulations;

/// <summary>The numbers that every simulation logs with a sample.</summary>
internal sealed class SampleLog(Dynamics dynamics) : IDisposable
{
    public const string Number = "N_C";
    public const string Energy = "E_C";
    public const string Condensate = "N_0";
    public const string FreeVortices = "free_vortices";
    public const string Current = "persistent_current";

    private const string DriftPrefix = Chain.DriftPrefix;

    private const string Acceptance = "acceptance";
    private const double PoorAcceptance = 0.4;

    public FieldEnergy FieldEnergy { get; } = new(dynamics);

    /// <summary>The name of one component's N_C.</summary>
    public static string NumberOf(int component) => Invariant($"{Number}_{component}");

    /// <summary>N_C of a Monte Carlo sample with little noise. The energy must have seen this field last.</summary>
    public static double QuietAtoms(ModeField field, FieldEnergy energy, Reservoir reservoir, double gap) =>
        Equipartition.Occupations(field, mode => energy.Work(mode, field.Amplitudes[mode]), reservoir, gap).Sum();

    /// <summary>Adds what the integrator reported to a result's notes.</summary>
    public static void NoteDiagnostics(Averages log, StepResult result)
    {
        List<string> drifts = [];
        foreach (var (label, mean) in log.ToResult().Values)
        {
            if (label.Name == Acceptance && mean.Value < PoorAcceptance)
            {
                result.Warnings.Add(
                    Invariant($"Only {100 * mean.Value:F0}% of the Monte Carlo updates were accepted, ")
                        + "so many samples repeat. Raise 'samples', or give hmc a smaller 'length'."
                );
            }
            else if (label.Name == Acceptance)
            {
                result.Notes.Add(Invariant($"{100 * mean.Value:F0}% of the Monte Carlo updates were accepted."));
            }
            else if (label.Name.StartsWith(DriftPrefix, StringComparison.Ordinal))
            {
                drifts.Add(Invariant($"{mean.Value * log.Count:0e0} in {label.Name[DriftPrefix.Length..]}_C"));
            }
            else if (
                label.Name is not (Energy or Condensate or FreeVortices or Current)
                && !label.Name.StartsWith(Number, StringComparison.Ordinal)
            )
            {
                result.Notes.Add(
                    Invariant($"The integrator reports {label.Name} = {mean.Value:G3} for each sample, on average.")
                );
            }
        }

        if (drifts.Count > 0)
        {
            result.Notes.Add(
                $"Over the run, the integrator corrected a relative drift of {string.Join(" and ", drifts)}."
            );
        }
    }

    public Dictionary<string, double> Of(ChainState state)
    {
        var field = state.Field!;
        var zero = field.Amplitudes[field.Basis.Zero];
        return new(state.Diagnostics)
        {
            [Number] = field.Norm(),
            [Energy] = FieldEnergy.Of(field.Amplitudes),
            [Condensate] = FieldEnergy.Dot(zero, zero),
        };
    }

    public void Dispose() => FieldEnergy.Dispose();
}
