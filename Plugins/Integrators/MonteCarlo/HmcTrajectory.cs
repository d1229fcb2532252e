using System.Runtime.InteropServices;

namespace CField.Integrators;

/// <summary>
/// The fictitious motion m_k·c̈_k = −(ε_k − μ_C)·c_k − g·P{|ψ|²ψ}_k. Each mode's oscillation under the force −(ε_k + s)·c_k is exact,
/// and the rest acts in kicks, spaced as in the two-stage scheme of least error of Omelyan, Mryglod and Folk, Comput. Phys. Commun. 151,
/// 272 (2003).
/// The oscillation is written as three shears, so even with rounded coefficients the map is reversible and keeps phase-space volume.
/// </summary>
internal sealed class HmcTrajectory<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double OuterKick = 0.1931833275,
        InnerKick = 1 - 2 * OuterKick;

    private readonly CubicTerm<T> cubic;
    private readonly ArraySegment<T> position,
        velocity,
        term,
        residualRate,
        cubicRate,
        shear,
        drift;
    private readonly double[] shears,
        drifts;
    private readonly bool trapped;
    private double coupling;
    private double[] frequencies = [];

    public HmcTrajectory(Dynamics dynamics)
    {
        var basis = dynamics.Basis;
        trapped = dynamics.Trap is not null;
        cubic = new(dynamics);
        (position, velocity, term) = (cubic.NewVector(), cubic.NewVector(), cubic.NewVector());
        (residualRate, cubicRate, shear, drift) = (
            cubic.NewVector(),
            cubic.NewVector(),
            cubic.NewVector(),
            cubic.NewVector()
        );
        (shears, drifts) = (new double[basis.Count], new double[basis.Count]);
    }

    public int Threads
    {
        set => cubic.Threads = value;
    }

    public (double Least, double Greatest) PotentialRange => cubic.PotentialRange(0);

    public void Configure(HmcScales scales, double coupling)
    {
        this.coupling = coupling;
        frequencies =
        [
            .. scales.Masses.Select((mass, i) => Math.Sqrt((cubic.Basis.Energies[i] + scales.Shift) / mass)),
        ];
        cubic.Spread(
            [.. scales.Masses.Select(mass => -(scales.Reservoir.ChemicalPotential + scales.Shift) / mass)],
            residualRate
        );
        cubic.Spread([.. scales.Masses.Select(mass => (trapped ? 1 : coupling) / mass)], cubicRate);
    }

    /// <summary>Moves amplitudes and velocities in place. A step takes two evaluations of the nonlinear term.</summary>
    public void Follow(Span<Complex> amplitudes, Span<Complex> velocities, double step, int steps)
    {
        for (var i = 0; i < frequencies.Length; i++)
        {
            var tangent = Math.Tan(frequencies[i] * step / 4);
            (shears[i], drifts[i]) = (
                frequencies[i] * tangent,
                2 * tangent / ((1 + tangent * tangent) * frequencies[i])
            );
        }

        cubic.Spread(shears, shear);
        cubic.Spread(drifts, drift);
        cubic.Pack(amplitudes, position);
        cubic.Pack(velocities, velocity);
        for (var done = 0; done < steps; done++)
        {
            // The last kick of one step and the first of the next share their force.
            var joined = done == 0 ? 1 : 2;
            KickAndDrift(joined * OuterKick * step, joined, 1);
            KickAndDrift(InnerKick * step, 2, 1);
        }

        KickAndDrift(OuterKick * step, 1, 0);
        cubic.Unpack(position, amplitudes);
        cubic.Unpack(velocity, velocities);
    }

    public void Dispose() => cubic.Dispose();

    private static Span<Vector<T>> Lanes(ArraySegment<T> packed) => MemoryMarshal.Cast<T, Vector<T>>(packed.AsSpan());

    private void KickAndDrift(double kickTime, int shearCount, int driftCount)
    {
        if (trapped)
        {
            cubic.ApplyWithPotential(position, term, coupling, time: 0);
        }
        else
        {
            cubic.Apply(position, term);
        }

        Span<Vector<T>> c = Lanes(position),
            v = Lanes(velocity),
            nonlinear = Lanes(term);
        Span<Vector<T>> a = Lanes(residualRate),
            b = Lanes(cubicRate),
            s = Lanes(shear),
            d = Lanes(drift);
        Vector<T> kick = new(T.CreateTruncating(kickTime)),
            sheared = new(T.CreateTruncating(shearCount)),
            drifted = new(T.CreateTruncating(driftCount));
        for (var i = 0; i < c.Length; i++)
        {
            var moved = v[i] - (kick * (a[i] * c[i] + b[i] * nonlinear[i]) + sheared * s[i] * c[i]);
            v[i] = moved;
            c[i] += drifted * d[i] * moved;
        }
    }
}
