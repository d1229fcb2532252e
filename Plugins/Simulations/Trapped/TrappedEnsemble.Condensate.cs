using MathNet.Numerics.RootFinding;
using static System.FormattableString;

namespace CField.Simulations;

// The gases that need the trap's lowest level: very cold ones start from it, and in nearly ideal ones it fixes μ.
internal sealed partial class TrappedEnsemble
{
    // ⟨N₀⟩ of a nearly ideal gas.
    private const string CondensedKey = "trap.condensed";

    // Below this g·N the mean field is a small part of the spacing of the levels.
    private const double NearlyIdeal = 2;

    // A cloud whose energy is this many times that of its thermal modes cannot shed the error of a rough start.
    private const double VeryCold = 100;

    /// <summary>Whether the lowest level may hold many atoms, whose number the interactions hardly limit.</summary>
    private bool IsNearlyIdeal =>
        isNearlyIdeal ??= setup.Atoms is { } atoms
            ? setup.Coupling * atoms < NearlyIdeal && setup.FirstMu > setup.Bottom - setup.ZeroPointEnergy / 2
            : setup.Coupling == 0 && setup.FirstMu > setup.Bottom;

    private bool IsVeryCold =>
        setup.Coupling > 0
        && (setup.Atoms ?? setup.RoughAtoms(setup.FirstMu)) * setup.Depth > VeryCold * Temperature * resolution.Modes;

    private LowestLevel Level
    {
        get
        {
            if (field is null)
            {
                // All atoms that the excited levels cannot hold.
                var excited = setup.RoughAtoms(setup.Bottom - 1e-3 * Temperature);
                double? atoms = IsNearlyIdeal ? Math.Max(1, setup.Atoms - excited ?? 1) : setup.Atoms;
                var dynamics = Species.AtRest(Basis) with { Trap = setup.Trap };
                field = new(dynamics, setup, Temperature, atoms, Context.Cancellation);
            }

            return field;
        }
    }

    public override void Refresh(ChainState state, SampleLog log, Random random)
    {
        if (state[CondensedKey] is { } condensed)
        {
            Level.Redraw(state.Field!, condensed, state[MuKey]!.Value, log.FieldEnergy, random);
        }
    }

    // An ideal gas's ⟨N₀⟩ is known exactly, and would else make nearly all the noise of N.
    public override Dictionary<string, double> Log(SampleLog log, ChainState state)
    {
        var numbers = log.Of(state);
        if (
            Species.IsIdeal
            && Methods.Integrator.Kind == IntegratorKind.MonteCarlo
            && state[CondensedKey] is { } condensed
        )
        {
            numbers[SampleLog.Number] = Level.Rest(state.Field!).Norm() + condensed;
        }

        return numbers;
    }

    // The first field without its noise, and the first μ.
    private (ModeField Field, double Mu) FromGroundState(ChainState state)
    {
        if (!IsNearlyIdeal)
        {
            return (Level.Holding(Level.Atoms), Gas.Mu ?? Level.ChemicalPotential);
        }

        if (Gas.Mu >= Level.Energy)
        {
            throw new InputException(
                "an ideal gas has no equilibrium unless it lies below the trap's lowest level, "
                    + Invariant($"{Level.Energy * Species.Units.Nanokelvin:G5} nK"),
                "chemicalPotential"
            );
        }

        var condensed = Temperature / (Level.Energy - Gas.Mu) ?? Level.Atoms;
        state[CondensedKey] = condensed;
        return (Level.Holding(condensed), Gas.Mu ?? Level.Energy - Level.GapFor(condensed));
    }

    // ∂N/∂μ of the excited levels, by the local density approximation at the same distance from them.
    private double SlopeOfRest(double condensed)
    {
        var gap = Temperature / condensed + TrapExtent.ZeroPointEnergy(setup.Probe) / 2;
        return Math.Max(setup.RoughSlope(setup.Bottom - gap), 1 / Temperature);
    }

    // Chooses the ⟨N₀⟩ that makes up the wanted atoms, and the μ that gives it. So μ never passes an ideal gas's lowest
    // level. It returns the relative miss of N before the step.
    private double FillLowestLevel(double wanted, RoundMeans means, ChainState state)
    {
        var (mu, before) = (state[MuKey]!.Value, state[CondensedKey]!.Value);
        var rest = means.Atoms - before + OtherAtoms(state);
        var cField = state.Memory[CFieldKey];
        var meanField = ThermalAtomsOf(state)
            .Select(
                (atoms, i) => atoms.MeanField + 2 * setup.Coupling * (cField[i] - before * Level.Density.Values[i])
            );
        var (level, slope) = (Level.Energy + Level.Mean(meanField), SlopeOfRest(before));

        double MuFor(double condensed) => level - Level.GapFor(condensed);
        double Excess(double log) =>
            Math.Asinh((Math.Exp(log) + rest + slope * (MuFor(Math.Exp(log)) - mu)) / wanted - 1);

        var after = Math.Exp(Bisection.FindRoot(Excess, -30, 30, 1e-8));
        (state[CondensedKey], state[MuKey]) = (after, MuFor(after));
        state.Memory[CFieldKey] = [.. cField.Zip(Level.Density.Values, (n, share) => n + (after - before) * share)];
        return (rest + before) / wanted - 1;
    }
}
