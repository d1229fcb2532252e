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

    private readonly LinkedOscillators<T> oscillators = new(dynamics);
    private readonly ExactOscillation[] oscillations =
    [
        .. dynamics.Parts().Select(part => new ExactOscillation(part.Basis)),
    ];

    public int Threads
    {
        set => oscillators.Parts[0].Threads = oscillations.Length == 1 ? value : 1;
    }

    /// <summary>Moves amplitudes and velocities in place. A step takes two evaluations of the nonlinear term.</summary>
    public void Follow(HmcScales[] scales, Span<Complex> amplitudes, Span<Complex> velocities, double step, int steps)
    {
        var modes = dynamics.Basis.OfComponent.Count;
        var offset = Array.ConvertAll(scales, own => -(own.Reservoir.ChemicalPotential + own.Shift));
        for (var a = 0; a < scales.Length; a++)
        {
            Prepare(a, scales[a], step);
            oscillators.Parts[a].Load(amplitudes.Slice(a * modes, modes), velocities.Slice(a * modes, modes));
        }

        for (var done = 0; done < steps; done++)
        {
            // The last kick of one step and the first of the next share their force.
            var joined = done == 0 ? 1 : 2;
            oscillators.Kick(joined * OuterKick * step, offset, shears: joined, drift: true);
            oscillators.Kick(InnerKick * step, offset, shears: 2, drift: true);
        }

        oscillators.Kick(OuterKick * step, offset, shears: 1, drift: false);
        for (var a = 0; a < scales.Length; a++)
        {
            oscillators.Parts[a].Store(amplitudes.Slice(a * modes, modes), velocities.Slice(a * modes, modes));
        }
    }

    public void Dispose() => oscillators.Dispose();

    private void Prepare(int component, HmcScales scales, double step)
    {
        var (oscillation, own) = (oscillations[component], oscillators.Parts[component]);
        oscillation.Set(scales, step / 2);
        var masses = scales.Masses;
        for (var mode = 0; mode < masses.Length; mode++)
        {
            own.SetMode(mode, masses[mode], oscillation.Shear(mode), oscillation.Drift(mode));
        }
    }
}
