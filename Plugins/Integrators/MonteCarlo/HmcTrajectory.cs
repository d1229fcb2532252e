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
    private readonly ModeBasis basis = dynamics.Basis;

    // Modes that differ only in the signs of n_x and n_y share their coefficients.
    private readonly (double Shear, double Drift)[,] ofQuadrant = new (double, double)[
        dynamics.Basis.MaxY + 1,
        dynamics.Basis.MaxX + 1
    ];
    private (HmcScales? Scales, double Step) prepared;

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

    // A turn by θ = ω·h/2 is the shear ω·tan(θ/2), the drift sin(θ)/ω, and the shear again.
    private void Prepare(HmcScales scales, double step)
    {
        if (prepared == (scales, step))
        {
            return;
        }

        prepared = (scales, step);
        Array.Clear(ofQuadrant);
        var masses = scales.Masses;
        for (var mode = 0; mode < masses.Length; mode++)
        {
            ref var turn = ref ofQuadrant[Math.Abs(basis.Ny[mode]), Math.Abs(basis.Nx[mode])];
            if (turn.Drift == 0)
            {
                var frequency = Math.Sqrt((basis.Energies[mode] + scales.Shift) / masses[mode]);
                var tangent = Math.Tan(frequency * step / 4);
                turn = (frequency * tangent, 2 * tangent / ((1 + tangent * tangent) * frequency));
            }

            oscillators.SetMode(mode, masses[mode], turn.Shear, turn.Drift);
        }
    }
}
