using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>The fictitious motion m_k·c̈_k = −(ε_k − μ_C)·c_k − g·P{|ψ|²ψ}_k. The scheme is reversible and keeps phase-space volume.</summary>
internal sealed class HmcTrajectory<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CubicTerm<T> cubic;
    private readonly ArraySegment<T> position, velocity, term, linearRate, cubicRate;

    public HmcTrajectory(ModeBasis basis)
    {
        cubic = new(basis);
        (position, velocity, term) = (cubic.NewVector(), cubic.NewVector(), cubic.NewVector());
        (linearRate, cubicRate) = (cubic.NewVector(), cubic.NewVector());
    }

    public int Threads
    {
        set => cubic.Threads = value;
    }

    public void Configure(double[] masses, double chemicalPotential, double coupling)
    {
        cubic.Spread([.. masses.Select((mass, i) => (cubic.Basis.Energies[i] - chemicalPotential) / mass)], linearRate);
        cubic.Spread([.. masses.Select(mass => coupling / mass)], cubicRate);
    }

    /// <summary>Moves amplitudes and velocities in place.</summary>
    public void Follow(Span<Complex> amplitudes, Span<Complex> velocities, double step, int steps)
    {
        cubic.Pack(amplitudes, position);
        cubic.Pack(velocities, velocity);
        for (var done = 0; done < steps; done++)
        {
            // The last kick of one step and the first of the next share their force.
            KickAndDrift((done == 0 ? 1 : 2) * Splitting.Kicks[0] * step, Splitting.Drifts[0] * step);
            for (var stage = 1; stage < Splitting.Stages; stage++)
            {
                KickAndDrift(Splitting.Kicks[stage] * step, Splitting.Drifts[stage] * step);
            }
        }

        KickAndDrift(Splitting.Kicks[^1] * step, 0);
        cubic.Unpack(position, amplitudes);
        cubic.Unpack(velocity, velocities);
    }

    public void Dispose() => cubic.Dispose();

    private static Span<Vector<T>> Lanes(ArraySegment<T> packed) => MemoryMarshal.Cast<T, Vector<T>>(packed.AsSpan());

    private void KickAndDrift(double kickTime, double driftTime)
    {
        cubic.Apply(position, term);
        Span<Vector<T>> c = Lanes(position), v = Lanes(velocity), nonlinear = Lanes(term), a = Lanes(linearRate), b = Lanes(cubicRate);
        Vector<T> kick = new(T.CreateTruncating(kickTime)), drift = new(T.CreateTruncating(driftTime));
        for (var i = 0; i < c.Length; i++)
        {
            var moved = v[i] - kick * (a[i] * c[i] + b[i] * nonlinear[i]);
            v[i] = moved;
            c[i] += drift * moved;
        }
    }
}
