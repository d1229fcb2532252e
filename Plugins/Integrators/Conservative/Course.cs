using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>What a trajectory carries from call to call, in <see cref="ChainState.Memory"/>.</summary>
/// <param name="Norm">The N_C to hold.</param>
/// <param name="Energy">The E_C to hold.</param>
/// <param name="Density">The density of the mean field.</param>
/// <param name="Step">The step to try next.</param>
internal readonly record struct Course(double Norm, double Energy, double Density, double Step)
{
    private const string Key = "pgpe.course";

    // The first step turns the mean field's phase by half a radian.
    public static Course Begin(Invariants start, double area)
    {
        var density = start.Norm > 0 ? start.LinearDensity(area) : 0;
        return new(
            start.Norm,
            start.Energy,
            density,
            Math.Min(0.5 / Math.Abs(start.Coupling * density), double.MaxValue)
        );
    }

    /// <summary>
    /// The stored course; null if there is none, or if someone has since changed the field or g, so that its targets no longer apply.
    /// </summary>
    public static Course? Recall(ChainState state, ModeField field, double coupling) =>
        state.Memory.TryGetValue(Key, out var stored)
        && stored is [var norm, var energy, var density, var step, var g, var mark]
        && g == coupling
        && mark == Mark(field)
            ? new(norm, energy, density, step)
            : null;

    public void Remember(ChainState state, ModeField field, double coupling) =>
        state.Memory[Key] = [Norm, Energy, Density, Step, coupling, Mark(field)];

    // A 52-bit checksum of the amplitudes, which a double holds exactly.
    private static double Mark(ModeField field)
    {
        ulong hash = 0;
        foreach (var bits in MemoryMarshal.Cast<Complex, ulong>(field.Amplitudes))
        {
            hash = (BitOperations.RotateLeft(hash, 29) ^ bits) * 0x9E3779B97F4A7C15;
        }

        return hash >> 12;
    }
}
