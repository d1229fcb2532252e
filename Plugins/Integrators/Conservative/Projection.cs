namespace CField.Integrators;

/// <summary>
/// Moves a field by the shortest way back to a given N_C and E_C: c → (1 + a)·c + b·d. Here d = Hc − μc, with μ = ⟨c, Hc⟩/N_C,
/// is the part of the energy's gradient that leaves N_C alone. It always works in double precision.
/// </summary>
internal sealed class Projection : IDisposable
{
    private const double RoundOff = 1e-13,
        GreatestChange = 0.1,
        LinearChange = 1e-3;
    private const int MostPasses = 4;

    private readonly CubicTerm<double> term;
    private readonly ArraySegment<double> packed,
        cubic,
        energies;
    private readonly double coupling,
        greatestEnergy;

    public Projection(Dynamics dynamics)
    {
        (term, coupling) = (new(dynamics.Basis), dynamics.Coupling);
        (packed, cubic, energies) = (term.NewVector(), term.NewVector(), term.NewVector());
        term.Spread(dynamics.Basis.Energies, energies);
        greatestEnergy = energies.Max();
    }

    /// <exception cref="StepFailedException">The field is not finite.</exception>
    public Invariants Measure(Complex[] amplitudes)
    {
        term.Pack(amplitudes, packed);
        return Measure();
    }

    /// <summary>Corrects the amplitudes, and gives their invariants as they were before.</summary>
    public Invariants Restore(Complex[] amplitudes, double norm, double energy)
    {
        var before = Measure(amplitudes);
        var change = Correct(before, norm, energy);
        for (var pass = 1; pass < MostPasses && change > LinearChange; pass++)
        {
            change = Correct(Measure(), norm, energy);
        }

        term.Unpack(packed, amplitudes);
        return before;
    }

    public void Dispose() => term.Dispose();

    private Invariants Measure()
    {
        term.Apply(packed, cubic);
        ReadOnlySpan<double> c = packed,
            term3 = cubic,
            epsilon = energies;
        double norm = 0,
            kinetic = 0,
            quartic = 0;
        for (var i = 0; i < c.Length; i++)
        {
            norm += c[i] * c[i];
            kinetic += epsilon[i] * c[i] * c[i];
            quartic += c[i] * term3[i];
        }

        return double.IsFinite(norm + kinetic + quartic)
            ? new(norm, kinetic, quartic, coupling)
            : throw new StepFailedException(
                "The field is not finite. Check the starting field, its normalisation and g."
            );
    }

    // One Newton step, on the field just measured. It gives the greatest relative change that it can have made to a mode.
    private double Correct(Invariants now, double norm, double energy)
    {
        Span<double> c = packed,
            d = cubic,
            epsilon = energies;
        double mu = (now.Kinetic + coupling * now.Quartic) / now.Norm,
            square = 0;
        for (var i = 0; i < c.Length; i++)
        {
            d[i] = (epsilon[i] - mu) * c[i] + coupling * d[i];
            square += d[i] * d[i];
        }

        // In a stationary state d vanishes, and N_C alone fixes E_C. The threshold and the limit keep round-off from being blown up there.
        var ratio = norm / now.Norm;
        var missing =
            energy - (now with { Kinetic = ratio * now.Kinetic, Quartic = ratio * ratio * now.Quartic }).Energy;
        var stiffness = greatestEnergy + 3 * Math.Abs(coupling) * now.SeenDensity;
        var change =
            square > 0 && Math.Abs(missing) > RoundOff * now.EnergyScale
                ? Math.Clamp(missing / (2 * square) * stiffness, -GreatestChange, GreatestChange)
                : 0;
        var b = change == 0 ? 0 : change / stiffness;
        var scale = Math.Sqrt(norm / (now.Norm + b * b * square));
        for (var i = 0; i < c.Length; i++)
        {
            c[i] = scale * (c[i] + b * d[i]);
        }

        return Math.Abs(change);
    }
}
