namespace CField.Integrators;

/// <summary>
/// The fictitious motion m_k·c̈_k = −(ε_k − μ_C)·c_k − P{(V + g|ψ|²)ψ}_k. Each mode's oscillation under the force
/// −(ε_k + s)·c_k is exact, and the rest acts in kicks. A step of length h is the two-stage scheme of least error of
/// Omelyan, Mryglod and Folk, Comput. Phys. Commun. 151, 272 (2003):
/// <code>
///   kick λ·h, oscillate h/2, kick (1 − 2λ)·h, oscillate h/2, kick λ·h
/// </code>
/// An oscillation is written as a shear of the velocity, a drift, and the shear again. So even with rounded
/// coefficients the map is reversible and keeps phase-space volume.
/// </summary>
internal sealed class HmcTrajectory<T>(Dynamics dynamics) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double OuterKick = 0.1931833275;
    private const double InnerKick = 1 - 2 * OuterKick;

    private readonly KickedOscillators<T> oscillators = new(dynamics);
    private readonly ExactOscillation oscillation = new(dynamics.Basis);

    public int Threads
    {
        set => oscillators.Threads = value;
    }

    /// <summary>Moves amplitudes and velocities in place. A step takes two evaluations of the nonlinear term.</summary>
    public void Follow(HmcScales scales, Span<Complex> amplitudes, Span<Complex> velocities, double step, int steps)
    {
        Prepare(scales, step);
        var offset = -(scales.Reservoir.ChemicalPotential + scales.Shift);
        oscillators.Load(amplitudes, velocities);
        for (var done = 0; done < steps; done++)
        {
            // The last kick of one step and the first of the next share their force.
            var joined = done == 0 ? 1 : 2;
            oscillators.Kick(joined * OuterKick * step, offset, shears: joined, drift: true);
            oscillators.Kick(InnerKick * step, offset, shears: 2, drift: true);
        }

        oscillators.Kick(OuterKick * step, offset, shears: 1, drift: false);
        oscillators.Store(amplitudes, velocities);
    }

    public void Dispose() => oscillators.Dispose();

    private void Prepare(HmcScales scales, double step)
    {
        oscillation.Set(scales, step / 2);
        var masses = scales.Masses;
        for (var mode = 0; mode < masses.Length; mode++)
        {
            oscillators.SetMode(mode, masses[mode], oscillation.Shear(mode), oscillation.Drift(mode));
        }
    }
}
