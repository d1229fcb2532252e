using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>What a trajectory carries from call to call, in <see cref="ChainState.Memory"/>.</summary>
/// <param name="Norm">The N_C to hold.</param>
/// <param name="Energy">The E_C to hold.</param>
/// <param name="Density">The density of the mean field.</param>
/// <param name="Step">The step to try next.</param>
internal readonly record struct ConservedTargets(double Norm, double Energy, double Density, double Step)
{
    // The names under which checkpoints hold them.
    private const string Key = "pgpe.course";
    private const string StepKey = "pgpe.step";

    // The first step turns the mean field's phase by half a radian.
    private const double FirstPhaseStep = 0.5;

    /// <summary>The targets of a field that has just been measured.</summary>
    public static ConservedTargets Of(Invariants start, ChainState state, Dynamics dynamics)
    {
        var density = start.LinearDensity(dynamics.Basis.Box.Area);
        var first = Math.Min(FirstPhaseStep / Math.Abs(start.Coupling * density), double.MaxValue);
        return new(start.Norm, start.Energy, density, state[StepKey] ?? first);
    }

    /// <summary>The stored targets; null if there are none, or if the field or g has been changed since.</summary>
    public static ConservedTargets? Recall(ChainState state, Dynamics dynamics) =>
        dynamics.IsUniformAndProjected()
        && state.Memory.TryGetValue(Key, out var stored)
        && stored is [var norm, var energy, var density, var step, var coupling, var checksum]
        && coupling == dynamics.Coupling
        && checksum == Checksum(state.Field!)
            ? new(norm, energy, density, step)
            : null;

    /// <summary>
    /// Only a uniform projected gas keeps its targets. Any other is measured again in each call, because its potential
    /// may have been switched meanwhile, and an old E_C would undo the work of that.
    /// </summary>
    public void Remember(ChainState state, Dynamics dynamics)
    {
        if (dynamics.IsUniformAndProjected())
        {
            state.Memory[Key] = [Norm, Energy, Density, Step, dynamics.Coupling, Checksum(state.Field!)];
            state[StepKey] = null;
        }
        else
        {
            state.Memory.Remove(Key);
            state[StepKey] = Step;
        }
    }

    // 52 bits, which a double holds exactly.
    private static double Checksum(ModeField field)
    {
        ulong hash = 0;
        foreach (var bits in MemoryMarshal.Cast<Complex, ulong>(field.Amplitudes))
        {
            hash = (BitOperations.RotateLeft(hash, 29) ^ bits) * 0x9E3779B97F4A7C15;
        }

        return hash >> 12;
    }
}
